"""Find the layout of a file: the only module that knows them all."""

from collections import Counter
from itertools import takewhile

from perfbook._engine.problems import PerfbookError
from perfbook.reading.formats.cells import as_text, shown
from perfbook.reading.formats.grid import Grid, Row
from perfbook.reading.layouts import (
    dates_across,
    long_rows,
    numeric_dates,
    own_dates,
    several_tables,
    split_dates,
    year_grid,
)
from perfbook.reading.layouts.draft import TOP, Draft
from perfbook.reading.layouts.extent import names_dates
from perfbook.reading.layouts.wide import read_table
from perfbook.reading.settings import Settings
from perfbook.reading.wording import fault, listed

_SAMPLE = 2000
"""The rows that decide which column holds the dates."""


def find_draft(grid: Grid, settings: Settings) -> Draft:
    """A column of dates and a column for each series, whatever the file's layout."""
    _refuse_sections(grid.rows)
    name, phrases = settings.date_column, []
    at = _date_position(grid.rows[:_SAMPLE], name)
    title = _title(grid.rows, at or 0)
    for layout in (numeric_dates, several_tables, split_dates):
        if phrase := layout.rewrite(grid, at, settings):
            at = _date_position(grid.rows[:_SAMPLE], name)
            phrases.append(phrase)
    if at is None:
        raise _no_dates(grid.rows, name)
    draft = _reshaped(grid, at, settings)
    draft.layout = "; ".join([draft.layout, *phrases])
    draft.title, draft.cautions = title, grid.cautions + draft.cautions
    return draft


def _title(rows: list[Row], at: int) -> str:
    """The short lines above and below the dated rows, which may give the unit."""
    around = [
        row.filled()
        for part in (rows[:TOP], rows[: -TOP - 1 : -1])
        for row in takewhile(lambda row: not row.is_dated(at), part)
    ]
    lines = (" ".join(map(as_text, cells)) for cells in around if len(cells) <= 2)
    return "\n".join(line for line in lines if len(line) <= 100)


def _reshaped(grid: Grid, at: int, settings: Settings) -> Draft:
    for layout in (year_grid, dates_across, own_dates):
        if draft := layout.reshape(grid, at, settings):
            return draft
    usual = read_table(grid, at, settings)
    return long_rows.reshape(usual, settings) or usual


def _date_position(rows: list[Row], name: str | None) -> int | None:
    """The leftmost column of dates. One of bare numbers, such as years, comes last."""
    found = [
        (j, row.text(j).isdecimal())
        for row in rows
        for j in range(len(row) if name else min(len(row), 50))
        if row.is_dated(j)
    ]
    counts = Counter(j for j, _ in found)
    if name is not None:
        named = (j for j in counts if any(row.text(j) == name for row in rows))
        return min(named, default=None)
    written = Counter(j for j, bare in found if not bare)
    most = max(counts.values(), default=0)

    def rank(j: int) -> tuple[bool, bool, int]:
        bare = 2 * written[j] <= counts[j]
        return bare, bare and not any(names_dates(row[j]) for row in rows[:50]), j

    return min((j for j in counts if 2 * counts[j] > most), key=rank, default=None)


def _no_dates(rows: list[Row], name: str | None) -> PerfbookError:
    """The error for a file in which no layout is found."""
    if name is not None:
        return PerfbookError(f"No column of dates is called {name!r}.", "date_column")
    where = ""
    if rows:
        row = rows[len(rows) // 2]
        where = f": {row.place()} starts with {shown(row.filled()[0])}"
    return fault(
        f"The file has no table with a column of dates{where}. Write dates such as "
        "2020-01-31 down one column, or format a workbook's cells as dates. Excel's "
        "serial numbers are read under the header 'Date'."
    )


def _refuse_sections(rows: list[Row]) -> None:
    """Raise if the rows start with their section, and then "Header" or "Data"."""
    sections = dict.fromkeys(row.text(0) for row in rows if row[1] == "Header")
    if len(sections) > 1 and any(row[1] == "Data" for row in rows):
        raise fault(
            f"The file is a broker's statement in sections: {listed(sections)}. "
            "Export one table instead, with the date, the account's value (net asset "
            "value), and the deposits and withdrawals."
        )
