"""The second step: from cells to a tidy table, with its dates and numbers parsed.

`recognition` tries a module for each layout, and gets a `draft`: a column of cells for
the dates, and one for each series. `dates` and `numbers` parse that into the `table`.
For a large CSV of the usual layout, `plain` has pandas parse the numbers.
"""

from contextlib import suppress

import numpy as np

from perfbook._engine.problems import PerfbookError
from perfbook.reading.formats.delimited import Text
from perfbook.reading.formats.grid import Grid
from perfbook.reading.layouts import plain
from perfbook.reading.layouts.dates import read_dates
from perfbook.reading.layouts.draft import Draft
from perfbook.reading.layouts.numbers import read_fields
from perfbook.reading.layouts.recognition import find_draft
from perfbook.reading.layouts.table import Table
from perfbook.reading.settings import Settings


def tidy(cells: Grid | Text, settings: Settings) -> Table:
    """The file's table, oldest row first."""
    if isinstance(cells, Text):
        with suppress(PerfbookError):  # A note may stand in the column of dates.
            draft = plain.read(cells, settings)
            if draft and (table := _parsed(draft, cells, settings)).dates.is_unique:
                return table
        cells = cells.cut()
    return _parsed(find_draft(cells, settings), cells, settings)


def _parsed(draft: Draft, cells: Grid | Text, settings: Settings) -> Table:
    dates = read_dates(draft.dates, settings)
    order = np.arange(len(dates))
    if dates[0] > dates[-1]:  # The rows of one day are then newest first too.
        order = order[::-1]
    order = order[np.argsort(dates.to_numpy()[order], kind="stable")]
    return Table(
        dates[order],
        lambda row: draft.dates.quote(order[row]),
        read_fields(draft.columns, order, cells.separator, settings),
        draft.layout,
        draft.title,
        draft.is_gathered,
        draft.left_out,
        draft.cautions,
    )
