"""Parse the columns of numbers, under one decimal mark."""

import re
from collections.abc import Iterable
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.formats.cells import Cell, Percentage, as_text
from perfbook.reading.formats.date_forms import is_written_date
from perfbook.reading.formats.number_forms import (
    USUAL,
    Number,
    is_figure,
    is_missing,
    possible_marks,
    read_number,
)
from perfbook.reading.layouts.draft import Column
from perfbook.reading.layouts.table import Field
from perfbook.reading.settings import Settings
from perfbook.reading.wording import fault

_NEARLY_A_NUMBER = re.compile(
    r"(?:[A-Z]{3} |[^\W\d]{1,2} )?\W*\d[\d\W]*[^\W\d]{0,3}\W*|#.*"
)
"""Such as "500 CR", "12 bp" or "#REF!", which must not be passed over as a remark."""


def read_fields(
    columns: list[Column],
    order: NDArray[np.intp],
    separator: str | None,
    settings: Settings,
) -> list[Field]:
    """The columns as numbers, with their rows in this order."""
    written = [c for c in columns if not isinstance(c.cells, np.ndarray)]
    remarks = {column.name for column in written if holds_remarks(column)}
    # The chosen columns have the first word on the decimal mark.
    written.sort(key=lambda column: column.name not in settings.wanted)
    cells = (cell for c in written if c.name not in remarks for cell in c.cells)
    mark = settings.decimal or proven_mark(cells)
    fields = []
    for column in columns:
        field = _field(column, order, mark, bool(settings.decimal))
        if column.name in remarks:
            cells = (column.cells[row] for row in order.tolist())
            field.remarks = ["" if is_missing(c) else as_text(c) for c in cells]
        if mark is None and not isinstance(column.cells, np.ndarray):
            field.error = field.error or _doubt(column, separator)
        fields.append(field)
    return fields


def proven_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that a number proves, as 0,5 and 1,234.5 do."""
    marks = (possible_marks(cell) for cell in cells if isinstance(cell, str))
    return next((possible[0] for possible in marks if len(possible) == 1), None)


def holds_remarks(column: Column) -> bool:
    """Whether it holds words or dates, and at most a stray number."""
    cells = [cell for cell in column.cells[:2000] if not is_missing(cell)]
    if all(map(is_figure, cells[:10])):
        return False
    numbers = sum(
        is_figure(cell)
        or (bool(_NEARLY_A_NUMBER.fullmatch(str(cell))) and not is_written_date(cell))
        for cell in cells
    )
    return numbers <= len(cells) / 20


def _field(
    column: Column, order: NDArray[np.intp], mark: str | None, is_given: bool
) -> Field:
    def quote(row: int) -> str:
        return column.quote(order[row])

    heading = column.heading or column.name
    names = column.name, heading, column.owner, column.unit or heading
    if isinstance(column.cells, np.ndarray):
        return Field(*names, column.cells[order], quote)
    field = Field(*names, values := np.full(len(order), np.nan), quote)
    usual = USUAL[mark or "."].fullmatch
    for row, cell in enumerate(column.cells[i] for i in order.tolist()):
        if isinstance(cell, str) and usual(cell):
            values[row] = float(cell.replace(",", "."))
        elif is_missing(cell):
            continue
        elif number := _number(cell, mark or "."):
            values[row] = number.value
            if number.is_percent:
                field.percent.append(row)
            if number.is_money:
                field.money.append(row)
        elif field.error is None:
            field.error = _no_number(column, order[row], mark, is_given)
    return field


def _number(cell: Cell, mark: str) -> Number | None:
    if isinstance(cell, datetime):
        return None
    if isinstance(cell, str):
        return read_number(cell, mark)
    return Number(cell, isinstance(cell, Percentage))


def _no_number(
    column: Column, row: int, mark: str | None, is_given: bool
) -> PerfbookError:
    other = "." if mark == "," else ","
    if _number(column.cells[row], other) is None:
        return fault(
            f"{column.quote(row)} is text, not a number. Correct it, or empty the cell "
            "if the value is missing.",
            column.name,
        )
    has = "was given as" if is_given else "in other numbers is"
    cause = f"{column.quote(row)} does not fit the decimal mark, which {has} {mark!r}."
    if is_given and all(is_missing(c) or _number(c, other) for c in column.cells):
        return PerfbookError(cause, "decimal", _hint(other), columns=[column.name])
    return fault(f"{cause} Write all numbers one way.", column.name)


def _doubt(column: Column, separator: str | None) -> PerfbookError | None:
    """1.234 has a decimal point, unless it may be a European thousand beside 987."""
    cells = enumerate(column.cells)
    numbers = {row: c for row, c in cells if isinstance(c, str) and possible_marks(c)}
    has_whole = any(not re.search("[.,]", text) for text in numbers.values())
    unclear = "[.,]" if has_whole and separator != "," else ","
    for row, text in numbers.items():
        if re.search(unclear, text):
            cause = (
                f"{column.quote(row)} could have a decimal mark or a thousands "
                "separator, and no other number settles it."
            )
            hints = map(_hint, ".,")
            return PerfbookError(cause, "decimal", *hints, columns=[column.name])
    return None


def _hint(mark: str) -> Hint:
    return Hint(f"If a half is written 0{mark}5", {"decimal": mark})
