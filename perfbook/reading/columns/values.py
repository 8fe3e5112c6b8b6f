"""The columns' numbers in their unit, as a frame, once they are fit to be used."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pandas as pd

from perfbook._engine.aliases import Mask, Returns
from perfbook._engine.inputs.cautions import pooled
from perfbook._engine.problems import Hint, PerfbookError, PerfbookWarning
from perfbook.reading.columns.choice import names_of, only
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import Settings, Unit
from perfbook.reading.wording import as_option, listed, quoted, with_hints

AS_UNIT = {
    "decimal": Hint("For returns as decimals", {"unit": "decimal"}),
    "percent": Hint("For returns in percent", {"unit": "percent"}),
    "price": Hint("For prices", {"unit": "price"}),
    "yield": Hint("For annual yields in percent", {"unit": "yield"}),
}
_PERCENT = (
    r"(?<!\d)(?<!\d )(?:[%\uff05]|\b(?:pct|p(?:er ?|ro|or|our)[csz]ent(?!il)\w*)\b)"
    r"(?! of)"
)
"""Neither "Cash + 2%" nor "% of par"."""
_IN_PERCENT = re.compile(_PERCENT, re.I)
_ALL_IN_PERCENT = re.compile(rf"^(?!.*decimal).*{_PERCENT}", re.I | re.M)
_BASIS_POINTS = r"(?:[(\[]bp|(?:^|[(\[]|[^\W\d],?[ _])(?i:bps|basis points))\W*$"
"""Neither "Cash + 200 bps" nor the ticker BP."""
_ALL_IN_BASIS_POINTS = re.compile(rf"(?i:return|perform).*{_BASIS_POINTS}", re.M)
CODES = np.array([-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -99999])
"""What data libraries write for a missing value."""


class Values:
    """Columns of one unit. Decimals, or else amounts of money."""

    def __init__(
        self, table: Table, fields: list[Field], unit: Unit, settings: Settings
    ) -> None:
        self.table, self.fields, self.settings = table, fields, settings
        self.cautions: list[PerfbookWarning] = []
        for field in fields:
            if (error := field.error) is not None:
                raise with_hints(error, error.hints or [self._without([field])])
        self.array: Returns = np.array([field.values for field in fields]).T
        self.refuse(np.isinf(self.array), "is too large to be a number. Correct it.")
        percent = self._marked([field.percent for field in fields])
        if unit == "price":
            self.refuse(percent, "is a percentage, not a price.", ["percent", "yield"])
        else:
            money = self._marked([field.money for field in fields])
            self.refuse(money, "is money, not a return.", ["price"])
        scale = 100 if unit in ("percent", "yield") else 1
        if scale != 1:
            np.divide(self.array, scale, out=self.array, where=~percent)
        is_titled = _ALL_IN_BASIS_POINTS.search(table.title)
        for j, field in enumerate([] if unit == "price" else fields):
            in_points = is_titled or re.search(_BASIS_POINTS, field.label)
            if in_points and not (field.percent or says_percent(field)):
                self.array[:, j] = field.values / 10_000
                self.caution(
                    f"{quoted(field.name)} is read in basis points.", field.name
                )
        self._blank_codes(scale, unit, percent)

    def _marked(self, rows: list[list[int]]) -> Mask:
        """The cells in these rows of each column."""
        marked = np.zeros_like(self.array, bool)
        for j in np.flatnonzero(list(map(len, rows))):
            marked[rows[j], j] = True
        return marked

    def frame(self) -> pd.DataFrame:
        """By date, which repeats only beside an account, in a row for each flow."""
        table, names = self.table, pd.Index(names_of(self.fields))
        frame = pd.DataFrame(self.array, table.dates, names, copy=False)
        if self.settings.flows:
            return frame.groupby(level=0).last().dropna(how="all")
        rows = np.arange(len(frame))
        if table.is_gathered and self.settings.wanted:
            rows = np.flatnonzero(frame.notna().any(axis=1))
        stamps = table.dates.to_numpy()[rows]
        if len(twice := np.flatnonzero(stamps[1:] == stamps[:-1])):
            raise table.duplicate(rows[twice[0]], rows[twice[0] + 1])
        return frame if len(rows) == len(frame) else frame.iloc[rows]

    def refuse(
        self, flagged: Mask, cause: str, units: Sequence[str] = (), *more: Hint
    ) -> None:
        """Raise if any cell is flagged. Its column may be in one of the `units`."""
        if not flagged.any():
            return
        row, j = np.argwhere(flagged)[0]
        fields = [self.fields[k] for k in np.flatnonzero(flagged.any(axis=0))]
        if self.fields[j].name in self.settings.also:  # It has a unit of its own.
            fields = [self.fields[j]]
        hints = {unit: AS_UNIT[unit] for unit in units}
        if len(fields) < len(self.fields) and fields[0].name not in self.settings.also:
            hints["others"] = self._without(fields)
            if "yield" in hints:  # Any return would pass for a yield.
                options = {"unit": "yield", "columns": as_option(names_of(fields))}
                hints["yield"] = Hint(hints["yield"].case, options)
        raise PerfbookError(
            f"{self.fields[j].quote(row)} {cause}",
            "unit" if units else "source",
            *hints.values(),
            *more,
            columns=names_of(fields),
        )

    def caution(self, cause: str, *columns: str) -> None:
        """Add to what the reader of these columns should know."""
        self.cautions.append(PerfbookWarning(cause, "source", columns=columns))

    @contextmanager
    def noting(self, *columns: str) -> Iterator[None]:
        """Keep the warnings of a calculation, as the reader's own."""
        with pooled(give=False) as pool:
            yield
        for warning in pool.values():
            self.caution(warning.cause, *columns)

    def _without(self, unwanted: list[Field]) -> Hint:
        headings = dict.fromkeys(field.heading for field in unwanted)
        others = (field for field in self.fields if field.heading not in headings)
        return Hint(f"To leave out {listed(headings)}", only(others, self.settings))

    def _blank_codes(self, scale: int, unit: Unit, percent: Mask) -> None:
        """NaN for a code that is no possible return, is repeated, or is -99.99."""
        if not (low := self.array <= -0.99).any():
            return
        (rows, columns), numbers = np.nonzero(low), self.array[low]
        written, in_percent = (numbers * scale).round(6), (numbers * 100).round(6)
        possible = (numbers >= -1) & np.isin(in_percent, CODES) & (unit != "price")
        repeated = np.bincount(columns[possible], minlength=len(self.fields)) > 1
        coded = np.where(possible, repeated[columns], np.isin(written, CODES))
        coded |= (written == -99.99) & ~percent[low]
        if not coded.any():
            return
        self.array[rows[coded], columns[coded]] = np.nan
        codes = " or ".join(f"{code:g}" for code in np.unique(written[coded])[::-1])
        count = f"{coded.sum():,} cells" if coded.sum() > 1 else "1 cell"
        names = [self.fields[j].name for j in np.unique(columns[coded])]
        cause = f"{codes} is read as a missing value, in {count} of {listed(names)}."
        self.caution(cause, *names)


def says_percent(field: Field, title: str = "") -> bool:
    """Whether its header says so, as "Return (%)" does, or a title "Returns in %"."""
    return bool(_IN_PERCENT.search(field.label) or _ALL_IN_PERCENT.search(title))
