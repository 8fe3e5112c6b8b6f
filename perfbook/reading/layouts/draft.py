"""A table whose cells are in their columns, but not yet parsed.

A layout's `rewrite` changes the grid in place, and gives a phrase for the report.
Its `reshape` gives a `Draft`. Either gives None for a file that is not of its kind.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, SupportsIndex

from numpy.typing import NDArray

from perfbook._engine.problems import PerfbookWarning
from perfbook.reading.formats.cells import Cell, as_text, shown
from perfbook.reading.formats.grid import Row
from perfbook.reading.formats.limits import require_shape
from perfbook.reading.wording import fault

TOP = 60
"""The rows in which a header is looked for."""
USUAL_LAYOUT = "a row for each date and a column for each series"


@dataclass
class Column:
    """The cells of one column, below its name."""

    name: str
    cells: Sequence[Cell] | NDArray[Any]
    """An array, if they are known to be bare numbers, or the bytes of dates."""
    place: Callable[[int], str]
    """Where the file has a cell, such as "line 3, column 'Fund'"."""
    unit: str = ""
    """What the file says that the numbers are in, apart from the name."""
    position: int = 0
    owner: str = ""
    heading: str = ""
    """With an owner, the column of the file that has the cells of all the owners."""

    def quote(self, row: SupportsIndex) -> str:
        """Such as "'x' in line 3, column 'Fund'"."""
        if isinstance(cell := self.cells[int(row)], bytes):
            cell = cell.decode()
        return f"{shown(cell)} in {self.place(int(row))}"

    def take(self, rows: list[int]) -> "Column":
        """The cells of these rows. Row -1 gives an empty cell."""
        cells = [self.cells[row] if row >= 0 else "" for row in rows]
        return replace(self, cells=cells, place=lambda k: self.place(rows[k]))


@dataclass
class Draft:
    """The column of dates, and the others."""

    dates: Column
    columns: list[Column]
    layout: str = USUAL_LAYOUT
    is_gathered: bool = False
    left_out: dict[str, str] = field(default_factory=dict)
    cautions: list[PerfbookWarning] = field(default_factory=list)
    title: str = ""


def column_of(spots: list[tuple[Row, int]], header: Row) -> Column:
    """The cells of any rows and columns, below one another."""

    def place(k: int) -> str:
        row, j = spots[k]
        return row.place(header.name(j))

    return Column("", [row[j] for row, j in spots], place)


def pivot(
    owners: list[str], dates: Column, may_repeat: bool = False
) -> tuple[Column, dict[str, list[int]]]:
    """The distinct dates, and for each owner of rows the one that it has on each.

    If an owner `may_repeat` a date, as an account does, so does the column of dates.
    """
    first: dict[tuple[str, int], int] = {}
    owned: dict[str, dict[tuple[str, int], int]] = {}
    for row, (owner, date) in enumerate(zip(owners, dates.cells, strict=True)):
        known, key = owned.setdefault(owner, {}), (as_text(date), 0)
        while key in known and may_repeat:
            key = key[0], key[1] + 1
        if key in known:
            cause = (
                f"{dates.quote(row)} is a duplicate date of {shown(owner)}: there is "
                f"also {dates.quote(known[key])}. Keep one value for each date."
            )
            raise fault(cause, owner)
        known[key] = row
        first.setdefault(key, row)
    require_shape(len(first), len(owned))
    rows = {owner: [owned[owner].get(key, -1) for key in first] for owner in owned}
    return dates.take(list(first.values())), rows


def gather(owners: list[str], dates: Column, values: Column, layout: str) -> Draft:
    """The table that has each value under its owner and beside its date."""
    dates, rows = pivot(owners, dates)
    columns = [replace(values.take(rows[owner]), name=owner) for owner in rows]
    return Draft(dates, columns, layout, is_gathered=True)
