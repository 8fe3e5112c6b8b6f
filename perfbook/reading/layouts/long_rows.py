"""A row for each series and date, as a database gives them."""

import re
from dataclasses import replace
from itertools import product

from perfbook.reading.formats.cells import as_name
from perfbook.reading.formats.limits import require_shape
from perfbook.reading.formats.number_forms import is_figure, is_missing, is_value
from perfbook.reading.layouts.draft import Column, Draft, pivot
from perfbook.reading.layouts.numbers import holds_remarks
from perfbook.reading.settings import Settings

_NAMING = re.compile(
    r"ticker|symbol|fund|name|series|isin|cusip|permno|\bid\b|account|portfolio", re.I
)


def reshape(table: Draft, settings: Settings) -> Draft | None:
    """A column for each series, if dates recur and a column says whose each row is."""
    dates, payments = table.dates, settings.payment_columns
    if len(set(dates.cells)) == len(dates.cells):
        return None
    keys = _keys(dates, [c for c in table.columns if c.name not in payments])
    cells = zip(*(key.cells for key in keys), strict=True)
    owners = [" ".join(map(as_name, row)) for row in cells]
    if not keys or _are_kinds_of_flow(keys[0], owners, table, settings):
        return None
    others = [c for c in table.columns if all(c is not key for key in keys)]
    named = {*settings.wanted, *payments}
    fields = [c for c in others if c.name in named or _holds_values(c, owners)]
    values = [c.name for c in fields if c.name not in payments]
    if not (values := [name for name in values if name in named] or values):
        return None
    if settings.flows:  # A remark may say which way a flow went.
        fields += [c for c in others if c not in fields and holds_remarks(c)]
    kept = named.intersection(owners)
    if kept and kept.union(c.name for c in fields) >= named:
        kept.update(settings.also)
    else:
        kept = set(owners)
    rows = [row for row, owner in enumerate(owners) if owner in kept]
    may_repeat = settings.unit == "price" and len(fields) > 1
    dates, owned = pivot([owners[row] for row in rows], dates.take(rows), may_repeat)
    require_shape(len(dates.cells), len(owned) * len(fields))
    columns, fields = [], [field.take(rows) for field in fields]
    for owner, field in product(owned, fields):
        name = owner if [field.name] == values else f"{owner} {field.name}"
        column = field.take(owned[owner])
        columns.append(replace(column, name=name, owner=owner, heading=field.name))
    by = " and ".join(repr(key.name) for key in keys)
    layout = f"a row for each series and date, named by {by}"
    unused = sorted({c.name for c in others} - {c.name for c in fields})
    return Draft(dates, columns, layout, True, dict.fromkeys(unused, "not the values"))


def _keys(dates: Column, columns: list[Column]) -> list[Column]:
    """The column, or the columns of text, that tell the rows of one date apart."""
    codes, texts, count = [], [], len(dates.cells)
    for column in columns:
        distinct = set(column.cells)
        if "" in distinct or not 1 < len(distinct) <= (count + 1) / 2:
            continue
        if not all(map(is_value, distinct)):
            if sum(map(is_figure, distinct)) <= len(distinct) / 2:
                texts.append([column])
        elif all(as_name(cell).isdecimal() for cell in distinct):
            codes.append([column])

    def clashes(keys: list[Column]) -> int:
        return count - len(set(zip(dates.cells, *(k.cells for k in keys), strict=True)))

    texts.sort(key=lambda keys: len(set(keys[0].cells)))
    best = min([*texts, *codes, [keys[0] for keys in texts]], key=clashes)
    # A slip that repeats a date or two does not make a remark the name of a series.
    parted = clashes([]) - clashes(best)
    fewest = 1 if best and _NAMING.search(best[0].name) else max(count / 10, 2)
    return best if parted >= max(fewest, clashes(best)) else []


def _are_kinds_of_flow(
    key: Column, owners: list[str], table: Draft, settings: Settings
) -> bool:
    """Whether the key says "Deposit" or "Fee": an account has a row without a flow."""
    flows = [c.cells for c in table.columns if c.name in settings.names["flows"]]
    if not flows or _NAMING.search(key.name):
        return False
    quiet = {
        owner
        for owner, *amounts in zip(owners, *flows, strict=True)
        if not re.search("[1-9]", "".join(map(as_name, amounts)))
    }
    return quiet != set(owners)


def _holds_values(column: Column, owners: list[str]) -> bool:
    """Whether it has mostly numbers, and is no code that each series keeps."""
    cells = [cell for cell in column.cells[:2000] if not is_missing(cell)]
    if cells and 2 * sum(map(is_figure, cells)) <= len(cells):
        return False
    is_whole = all(as_name(cell).isdecimal() for cell in cells)
    is_kept = len(set(zip(owners, column.cells, strict=True))) == len(set(owners))
    return not (is_whole and is_kept)
