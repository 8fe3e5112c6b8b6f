"""Find the columns of a table of positions, and read their dates, names and amounts."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple, NoReturn, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perfbook._engine.aliases import PerColumn
from perfbook._engine.inputs.columns import _from_arrow
from perfbook._engine.inputs.dates import describe
from perfbook._engine.inputs.weights import require_one_spelling
from perfbook._engine.problems import PerfbookError, PerfbookTypeError

_DATE_FORMATS = (
    *("ISO8601", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y"),
    *("%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y"),
)
_ROWS_AT_ONCE = 250_000


class Coded(NamedTuple):
    """A column as its distinct labels, sorted, and each row's place among them."""

    codes: NDArray[np.int32]
    """-1 for a blank."""
    labels: pd.Index[Any]


class PositionRows:
    """The caller's rows, in the caller's order. Headers are matched in any case."""

    def __init__(self, positions: object) -> None:
        positions = _from_arrow("positions", positions, dated=True)
        if not isinstance(positions, pd.DataFrame):
            raise PerfbookTypeError(
                f"positions must be a DataFrame, not {type(positions).__name__}"
                ", with the columns date, security, value and, if it traded, flow.",
                "positions",
            )
        self.table = positions
        self._coded: dict[Hashable, Coded] = {}

    def header(self, name: Hashable) -> Any:
        """The caller's spelling of a column, or of a level of the index, or None."""
        for headers in (self.table.columns, self.table.index.names):
            found = [h for h in headers if h is not None and _plain(h) == _plain(name)]
            if len(found) > 1:
                raise PerfbookError(
                    f"positions has the columns {found}. Keep one.", "positions"
                )
            if found:
                return found[0]
        return None

    def column(self, name: Hashable, option: str = "positions") -> pd.Series[Any]:
        header = self.header(name)
        if header is None:
            raise PerfbookError(
                f"positions has no column {name!r}, only {list(self.table.columns)}. "
                "Rename the one that is meant, or add it.",
                option,
            )
        if header in self.table.columns:
            return pd.Series(self.table[header])
        return pd.Series(self.table.index.get_level_values(header))

    def refuse(self, row: int, cause: str, option: str = "positions") -> NoReturn:
        raise PerfbookError(f"{self.locate(row)} {cause}", option)

    def locate(self, row: int) -> str:
        """Such as "Row 7 of positions (2024-01-31, KO)", by the label of the index."""
        index = self.table.index
        label = index[row] if index.dtype.kind in "iu" and index.is_unique else row
        date, security = (self.column(name).iloc[row] for name in ("date", "security"))
        return f"Row {label} of positions ({describe(date)}, {security})"

    def amounts(self, name: str) -> PerColumn:
        """A column of money, with NaN for a blank."""
        given = self.column(name)
        if given.dtype.kind not in "iuf":
            text = given.astype("string").str.strip().replace("", None)
            given = pd.to_numeric(text, errors="coerce")
            for row in np.flatnonzero(given.isna() & text.notna())[:1]:
                self.refuse(
                    row, f"has the {name} {text.iloc[row]!r}. Give it a plain number."
                )
        amounts = given.to_numpy(dtype=float, na_value=np.nan)
        for row in np.flatnonzero(np.isinf(amounts))[:1]:
            self.refuse(row, f"has an infinite {name}. Correct it.")
        return amounts

    def flows(self) -> PerColumn:
        """All blank if there is no such column, unless one seems to be misnamed."""
        if self.header("flow") is not None:
            return self.amounts("flow")
        for header, column in self.table.items():
            if "flow" in _plain(header) and column.dtype.kind in "iuf":
                raise PerfbookError(
                    f"positions has a column {header!r}, but none named 'flow'. Rename "
                    "it if it holds purchases less sales and income, or else drop it.",
                    "positions",
                )
        return np.full(len(self.table), np.nan)

    def names(self, name: Hashable, option: str = "positions") -> Coded:
        """A column of securities or of classes. Each is read once: text is slow."""
        column = self.column(name, option)
        if column.name not in self._coded:
            self._coded[column.name] = _code_names(column)
        return self._coded[column.name]

    def dates(self) -> Coded:
        """Numbers and periods stay as they are. Text and dates become time stamps."""
        codes, labels = pd.factorize(self.column("date"))
        dates = pd.Index(labels.tolist())
        if pd.api.types.is_string_dtype(dates.dtype):
            dates = self._parsed(dates, codes)
        return in_order(codes, dates.rename("date"))

    def _parsed(self, labels: pd.Index[Any], codes: Any) -> pd.Index[Any]:
        """By the one format that fits every date."""
        text = labels.astype(str).str.strip()
        tried = [pd.to_datetime(text, format=f, errors="coerce") for f in _DATE_FORMATS]
        best = max(tried, key=lambda dates: len(dates.dropna()))
        cure = "Convert the column with pd.to_datetime(..., format=...)."
        for i in np.flatnonzero(best.isna())[:1]:
            self.refuse(
                int(np.argmax(codes == i)), f"has no date that can be read. {cure}"
            )
        for other in (dates for dates in tried if dates.notna().all()):
            for i in np.flatnonzero(other != best)[:1]:
                self.refuse(
                    int(np.argmax(codes == i)),
                    f"has a date that may have the day or the month first. {cure}",
                )
        return best


def in_order(codes: NDArray[np.integer[Any]], labels: pd.Index[Any]) -> Coded:
    """The same column with its labels sorted, and with codes of half the size."""
    ranks, distinct = labels.factorize(sort=True)
    narrow = np.append(ranks, -1).astype(np.int32)
    return Coded(narrow[codes], cast("pd.Index[Any]", distinct).set_names(labels.names))


def _factorized(column: pd.Series[Any]) -> tuple[NDArray[np.int32], pd.Index[Any]]:
    """Codes, and labels that may repeat. All at once takes five times the memory."""
    codes, labels = np.empty(len(column), np.int32), pd.Index(column.iloc[:0])
    for start in range(0, len(column), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        own, found = pd.factorize(column.iloc[rows])
        codes[rows] = np.where(own < 0, -1, own + len(labels))
        labels = labels.append(pd.Index(found))
    return codes, labels


def _code_names(column: pd.Series[Any]) -> Coded:
    codes, labels = in_order(*_factorized(column))
    labels = pd.Index(labels.tolist(), name=column.name)
    blank = [i for i, label in enumerate(labels) if not _plain(label)]
    if blank:
        codes[np.isin(codes, blank)] = -1
    require_one_spelling({"positions": labels.delete(blank)})
    return Coded(codes, labels)


def _plain(label: object) -> str:
    return str(label).strip().casefold()
