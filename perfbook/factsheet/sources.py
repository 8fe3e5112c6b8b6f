"""The series of a report, from the funds' file and any others."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from perfbook._engine.inputs.account import read_account
from perfbook._engine.inputs.columns import is_series, read_columns
from perfbook._engine.inputs.dates import local_days
from perfbook._engine.inputs.options import checker_for
from perfbook._engine.inputs.suspicions import refuse_unless_trusted, trust_unit
from perfbook._engine.inputs.written_rates import is_rate
from perfbook._engine.problems import (
    Hint,
    PerfbookError,
    PerfbookTypeError,
    PerfbookWarning,
)
from perfbook.factsheet import account, files, matching, rates, saving
from perfbook.factsheet.display import OTHERS
from perfbook.factsheet.facts import Understood
from perfbook.factsheet.roles import by_role, require_overlap
from perfbook.reading.columns.outcome import Reading, Statement
from perfbook.reading.formats.source import Source
from perfbook.reading.settings import Settings, Unit
from perfbook.tables.spans import Timeline, frequency_of
from perfbook.tables.trailing import timelines

_NO_NAME = re.compile(r"(adj\w*\W*)?close\W*(last)?|price|value|nav|returns?", re.I)
"""A benchmark with such a header is called after its file."""
_HIGHEST_YIELD = 25
"""In percent. A rate's prices that stay below it may be yields."""


def load(
    source: Any, roles: dict[str, Any], periods_per_year: float | None, **options: Any
) -> Sources:
    """The arguments are those of `report`."""
    is_file = isinstance(source, str | os.PathLike) or hasattr(source, "read")
    others, units = {}, {}
    for role in ("benchmark", "rf"):
        file, unit, own = (
            options.pop(f"{role}_{k}") for k in ("file", "unit", "options")
        )
        if not isinstance(own, Mapping | None):
            cause = f"{role}_options must be a dict, not {own!r}."
            raise PerfbookTypeError(cause, f"{role}_options")
        if file is not None:
            others[role] = file, own or {}
        elif own or (unit and not (is_file and isinstance(roles[role], str))):
            raise PerfbookTypeError(
                f"The {OTHERS[role]} is no column of a file, so it has no unit or "
                "options of its own. Name its column or its file.",
                f"{role}_options" if own else f"{role}_unit",
            )
        if unit is not None:
            units[role] = checker_for(Unit)(f"{role}_unit", unit)
    sources = Sources(periods_per_year, files.settings_of(options), units)
    here = roles | dict.fromkeys(others)
    if is_file:
        sources.read_funds(source, here)
    elif unused := sorted(set(options) - {"columns", "trust_unit"}):
        cause = f"{unused[0]} is for reading a file. Pass a path, or leave it out."
        raise PerfbookTypeError(cause, unused[0])
    else:
        chosen = sources.settings.columns
        sources.funds, sources.given = by_role(source, here, chosen, sources.notes)
    sources.given["periods_per_year"] = periods_per_year
    for role, (file, own) in others.items():
        sources.read_other(role, roles[role], file, own)
    has_benchmark = roles["benchmark"] is not None
    is_matched = "benchmark" in others or (sources.opened and has_benchmark)
    is_matched = is_matched or sources.has_faster_benchmark()
    sources.parts = sources.split() if is_matched or "rf" in others else [sources]
    for part in sources.parts:
        if is_matched:
            part.match_benchmark()
        if "rf" in sources.readings:
            part.match_rate(is_apart="rf" in others)
    return sources


@dataclass
class Sources:
    """The series of a report, with what was learned while they were read."""

    periods_per_year: float | None
    settings: Settings
    units: dict[str, Unit]
    """By role, those that were given."""
    funds: pd.DataFrame = field(default_factory=pd.DataFrame)
    given: dict[str, Any] = field(default_factory=dict)
    """The measures' arguments: `benchmark`, `rf`, `mar` and `periods_per_year`."""
    readings: dict[str, Reading] = field(default_factory=dict)
    """Of the file that holds the "funds", and of that which holds each role."""
    files: list[os.stat_result | None] = field(default_factory=list)
    understood: list[Understood] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[PerfbookWarning] = field(default_factory=list)
    market: Timeline | None = None
    pair: matching.Pair | None = None
    """None if the measures can match the benchmark to the funds by themselves."""
    meaning: int = 0
    """Which of the `matching.readings` of the funds' dates is taken."""
    parts: list[Sources] = field(default_factory=list)
    """One for each group of funds that the benchmark and the rate are matched to."""

    def trusting(self) -> AbstractContextManager[None]:
        """`trust_unit=True` holds for the measures as it does for the reader.

        A rate that was given a unit of its own is not in doubt either.
        """
        if self.settings.trust_unit:
            return trust_unit()
        return trust_unit("rf") if "rf" in self.units else nullcontext()

    def unit(self, role: str) -> Unit | None:
        """That of a role's column, if it is from a file."""
        return (
            self.units.get(role, self.settings.unit) if role in self.readings else None
        )

    def read_funds(self, file: Source, roles: dict[str, Any]) -> None:
        """The funds, and the roles that are columns beside them."""
        named = {k: v for k, v in roles.items() if isinstance(v, str)}
        own = {named[k]: unit for k, unit in self.units.items() if k in named}
        is_yield = self.units.get("rf") == "yield" != self.settings.unit
        settings = replace(self.settings, units=own, rf=named.get("rf", False))
        reading = files.read_funds(file, settings, named)
        self._record("funds", file, reading, settings)
        returns = reading.returns
        for role, column in named.items():
            if column in returns:
                self.readings[role] = reading
                self._require_no_yields(role, column)
            elif role in self.units and is_rate(column):
                hint = Hint("For that rate", {f"{role}_unit": None})
                cause = f"{column!r} is no column, so it has no unit."
                raise PerfbookError(cause, f"{role}_unit", hint)
        if is_yield and (rate := named.get("rf", "")) in returns:
            # Yields without a row in each of the funds' periods are earned by the day.
            is_sparse = returns[rate].isna().any() or reading.accounts
            if is_sparse:
                returns = returns.drop(columns=rate)
                roles = roles | {"rf": reading.yields[rate]}
        if reading.accounts and self.periods_per_year is None:
            linked = pd.DataFrame(
                {k: account.in_periods(v) for k, v in returns.items()}
            )
            if linked.count().sum() < returns.count().sum():
                self.notes.append("The statement's rows were linked to whole periods.")
            returns = linked
        self.funds, self.given = by_role(returns, roles, None, self.notes)

    def read_other(
        self, role: str, column: Any, file: Source, own: Mapping[str, Any]
    ) -> None:
        """The one series of another file. A rate's yields stay annual."""
        if is_series(column) or (isinstance(column, float) and column):
            cause = f"The {OTHERS[role]} has a file, so it must be a column's name."
            raise PerfbookTypeError(cause, role)
        read_columns("returns", self.funds).require_dates("a series from another file")
        if "unit" in own:
            self.units[role] = own["unit"]
        unit = self.units.get(role, self.settings.unit)
        shared = {"unit": unit, "trust_unit": self.settings.trust_unit}
        reading = files.read_other(
            file, role, shared | {"columns": column or None}, own
        )
        self._record(role, file, reading, Settings(unit))
        table = reading.yields if (role, unit) == ("rf", "yield") else reading.returns
        self._require_no_yields(role, table.columns[0])
        if role == "rf" and role not in self.units and unit in ("decimal", "percent"):
            with self.trusting():
                rates.require_periods(table.iloc[:, 0], unit)
        self.given[role] = series = table.iloc[:, 0]
        is_vague = series.name in self.funds or _NO_NAME.fullmatch(str(series.name))
        if role == "benchmark" and is_vague and (name := self.understood[-1].file):
            self.given[role] = series.rename(Path(name).stem)

    def _record(
        self, key: str, file: Source, read: Reading, settings: Settings
    ) -> None:
        name, identity = saving.identify(file)
        used = {column: settings.unit_of(column) for column in read.returns.columns}
        holds = f"the {OTHERS.get(key, key)}"
        self.understood.append(
            Understood(name, holds, read.layout, used, read.left_out)
        )
        self.files.append(identity)
        self.cautions += read.cautions
        self.readings[key] = read

    def _require_no_yields(self, role: str, column: str) -> None:
        """Steady yields that are read as prices pass for a believable rate near 0."""
        prices = self.readings[role].prices
        if role not in rates.NAMES or role in self.units or column not in prices:
            return
        if prices[column].max() < _HIGHEST_YIELD:
            hints = [rates.AS_YIELDS, Hint("If it holds prices", {"rf_unit": "price"})]
            cause = f"{column!r} would be read as prices, and may hold annual yields."
            with self.trusting():
                refuse_unless_trusted(cause, role, *(hints if role == "rf" else []))

    @property
    def statements(self) -> list[Statement]:
        """The accounts among the funds."""
        accounts = self.readings["funds"].accounts if "funds" in self.readings else []
        return [each for each in accounts if each.name in self.funds]

    @cached_property
    def opened(self) -> dict[str, int]:
        """The day of each fund's first price, or of an account's first money."""
        if (reading := self.readings.get("funds")) is None:
            return {}
        days = {k: _first_day(v) for k, v in reading.prices.items() if k in self.funds}
        for each in self.statements:
            days[each.name] = read_account(each.values, each.flows).span[0]
        return {str(name): day for name, day in days.items()}

    @cached_property
    def uneven(self) -> list[str]:
        """The funds whose prices have no regular periods, unless a number is given."""
        if not self.opened or self.periods_per_year is not None:
            return []
        return [name for name, (line, *_) in self._lines.items() if not line.frequency]

    @property
    def regular(self) -> pd.DataFrame:
        """The funds that have every measure."""
        if not self.uneven:
            return self.funds
        return self.funds.drop(columns=self.uneven).dropna(how="all")

    @property
    def lines(self) -> dict[str, Timeline]:
        """The days that the returns of each fund cover."""
        return {k: v[min(self.meaning, len(v) - 1)] for k, v in self._lines.items()}

    @cached_property
    def _lines(self) -> dict[str, list[Timeline]]:
        lines = zip(self.funds.columns, timelines(self.funds), strict=True)
        return {name: self._readings(line, [name]) for name, line in lines}

    def _readings(self, line: Timeline, names: list[str]) -> list[Timeline]:
        opened = min((self.opened[k] for k in names if k in self.opened), default=None)
        return matching.readings(line, opened, self.settings.flows is not None)

    def _together(self) -> tuple[pd.DataFrame, Timeline]:
        """The funds that another series is matched to, and their periods."""
        funds = self.funds if self.regular.empty else self.regular
        line = Timeline(pd.Series(0.0, funds.dropna(how="all").index))
        found = self._readings(line, list(funds.columns))
        return funds, found[min(self.meaning, len(found) - 1)]

    def _prices(self, role: str) -> pd.Series[float] | None:
        """Those of a benchmark or a rate, if it was read from prices."""
        if self.unit(role) != "price":
            return None
        prices = self.readings[role].prices
        return prices.get(self.given[role].name, prices.iloc[:, 0])

    def _readings_of(self, role: str) -> list[Timeline]:
        prices = self._prices(role)
        opened = None if prices is None else _first_day(prices)
        return matching.readings(Timeline(self.given[role]), opened)

    def has_faster_benchmark(self) -> bool:
        """Whether the benchmark is daily, and some fund has longer periods."""
        benchmark = self.given["benchmark"]
        found = None if benchmark is None else frequency_of(benchmark)
        if found is None or found.step > 1:
            return False
        return any(line.frequency and line.step > 1 for line in self.lines.values())

    def split(self) -> list[Sources]:
        """The funds that share their periods stay together. Uneven ones go first."""
        if not all(self.lines[name].frequency for name in self.regular.columns):
            return [self]
        groups = matching.sharing_periods(self.regular, self.lines)
        if len(groups) < 2:
            return [self]
        if self.given["benchmark"] is not None:
            self.notes.append(
                "The funds have different dates, and each is compared over its own. "
                f"The benchmark's own figures have those of {groups[0][0]!r}."
            )
        groups[0] += self.uneven
        frames = (self.funds[names].dropna(how="all") for names in groups)
        return [replace(self, funds=own, given=dict(self.given)) for own in frames]

    def match_benchmark(self) -> None:
        """Compound the faster of the funds and the benchmark to the slower's dates."""
        require_overlap("benchmark", benchmark := self.given["benchmark"])
        found, prices = self._readings_of("benchmark"), self._prices("benchmark")
        longest = self._lines[str(self.funds.count().idxmax())]
        self.meaning, j = matching.likeliest(longest, found)
        self.market = market = found[j]
        funds, every = self._together()
        is_alike = every.frequency is not None and market.step == every.step
        if is_alike and (every.step == 1 or (prices is None and not self.opened)):
            return
        slower = market if every.frequency and market.step > every.step else every
        own = self.readings["funds"].prices if self.opened else pd.DataFrame()
        lines = [
            matching.priced(line, own.get(name))
            for name, line in self.lines.items()
            if name in funds
        ]
        checked = [market] if self.regular.empty else [market, *lines]
        if not all(matching.fits(line, slower) for line in checked):
            if is_alike and self.settings.trust_unit:
                self.notes.append("The benchmark is matched by calendar period.")
                return
            hint = Hint("If the dates only name the periods", {"trust_unit": True})
            raise PerfbookError(
                "The funds and the benchmark have values on different days, so their "
                "returns cover different times. Give a daily benchmark, or one with "
                "the dates of the funds.",
                "benchmark",
                *([hint] if is_alike else []),
            )
        lines.append(matching.priced(market, prices))
        pair = matching.paired(funds, every, market, lines)
        require_overlap("benchmark", pair.benchmark)
        self.pair = pair._replace(benchmark=pair.benchmark.rename(benchmark.name))
        if not is_alike:
            periods = slower.frequency.name if slower.frequency else "uneven"
            if (slower.ends != slower.days).any():
                periods += " calendar"
            self.notes.append(
                "To compare them, the funds and the benchmark were compounded to "
                f"{periods} periods. One that is covered in part is left out."
            )

    def match_rate(self, is_apart: bool) -> None:
        """The funds keep their periods, however fast or slow the rate is."""
        series, (funds, every) = self.given["rf"], self._together()
        yields = self.readings["rf"].yields
        if series.name in yields and series.equals(yields[series.name]):
            line = rates.in_force(series, every.ends[-1])
            self.notes.append(
                "An annual yield y stays in force until the next, and earns "
                "(1 + y)^(d/365.25) - 1 in d days."
            )
        elif is_apart and (line := self._readings_of("rf")[0]).step != every.step:
            self.notes.append("The risk-free rate accrues by the day.")
        else:
            return
        rows = funds.dropna(how="all").index
        self.given["rf"] = pd.Series(rates.earned(line, every), rows, name=series.name)


def _first_day(prices: pd.Series[float]) -> int:
    return int(local_days(pd.DatetimeIndex(prices.dropna().index))[0])
