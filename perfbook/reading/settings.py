"""The reader's options, checked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

from perfbook._engine.inputs.options import checker_for
from perfbook._engine.problems import Hint, PerfbookError, PerfbookTypeError
from perfbook.accounts._chaining import Timing
from perfbook.reading.wording import as_option

Unit: TypeAlias = Literal["decimal", "percent", "price", "yield"]
Names: TypeAlias = str | Sequence[str] | None

WAYS = IN, OUT, TOTAL = ":in", ":out", ":total"
"""After the name of a column of flows, they say how to read its amounts."""

_CHECKS = {
    "unit": checker_for(Unit),
    "dayfirst": checker_for(bool | None),
    "decimal": checker_for(Literal[".", ","] | None),
    "trust_unit": checker_for(bool),
    "flows_at": checker_for(Timing | None),
}


@dataclass(frozen=True)
class Settings:
    """The keywords of `read_returns`, and then three that a report adds."""

    unit: Unit = "decimal"
    dayfirst: bool | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    columns: Names = None
    date_column: str | None = None
    encoding: str | None = None
    trust_unit: bool = False
    table: int | str | None = None
    flows: Names = None
    distributions: Names = None
    flows_at: Timing | None = None
    also: tuple[str, ...] = ()
    """Columns to read beside the chosen ones, if the file has them."""
    units: Mapping[str, Unit] = field(default_factory=dict)
    """The columns whose unit is not `unit`."""
    rf: str | bool = False
    """The column that is the risk-free rate, or True for a file of nothing else.

    The report judges its level. If its yields have no frequency, its returns are NaN.
    """

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            check(name, getattr(self, name))
        for unit in self.units.values():
            _CHECKS["unit"]("unit", unit)
        if isinstance(self.sheet, bool) or not isinstance(self.sheet, str | int | None):
            cause = f"sheet must be a name or a position, not {self.sheet!r}."
            raise PerfbookTypeError(cause, "sheet")
        for option in ("flows", "distributions"):
            if self.names[option] and self.unit != "price":
                hint = Hint("If the file holds those", {"unit": "price"})
                raise PerfbookError(f"{option} go with prices or values.", option, hint)
        if self.flows_at is not None and self.flows is None:
            cause = "A timing is given for the flows, and no column of flows is named."
            raise PerfbookError(cause, "flows_at")

    @cached_property
    def wanted(self) -> list[str]:
        """The columns that the caller chose, if any."""
        return self.names["columns"]

    @cached_property
    def names(self) -> dict[str, list[str]]:
        """The columns that each option names."""
        names = {
            o: _each_once(o, getattr(self, o)) for o in ("columns", "distributions")
        }
        return names | {"flows": list(self.ways)}

    @cached_property
    def ways(self) -> dict[str, str]:
        """For each column of flows, those of the `WAYS` that follow its name."""
        ways = {}
        for name in _each_once("flows", self.flows):
            bare = re.sub(f"(?i)({'|'.join(WAYS)})+$", "", name)
            ways[bare.strip()] = name[len(bare) :].lower()
        return ways

    @cached_property
    def payment_columns(self) -> list[str]:
        """Those of flows and of distributions."""
        return self.names["flows"] + self.names["distributions"]

    @cached_property
    def named(self) -> set[str]:
        """The columns that are asked for by name."""
        return {*self.wanted, *self.also}

    def flows_with(self, name: str, way: str) -> str | list[str]:
        """The option `flows`, with this way for one of its columns."""
        return as_option(n + own for n, own in (self.ways | {name: way}).items())

    def is_rf(self, name: str) -> bool:
        """Whether a column is a report's risk-free rate."""
        return self.rf in (True, name)

    def unit_of(self, name: str) -> Unit:
        """The unit of one column."""
        return self.units.get(name, self.unit)


def _each_once(option: str, given: Names) -> list[str]:
    if given is None:
        return []
    names = [given] if isinstance(given, str | int) else given
    if not hasattr(names, "__len__"):
        raise PerfbookTypeError(f"{option} takes names, not {given!r}.", option)
    if not len(names):
        cause = f"{option} is empty. Name a column, or leave it out."
        raise PerfbookError(cause, option)
    return list(dict.fromkeys(str(name).strip() for name in names))
