"""The last step: what each column of the tidy table is, and its returns.

`choice` finds the columns that the options name. Their unit sends them to `returns`,
`yields` or `prices`. Among prices, `roles` tells the series from the payments, and
`statement` measures an account.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.columns.choice import choose, spelled_as_in
from perfbook.reading.columns.directions import signed_by_remarks
from perfbook.reading.columns.outcome import Reading, side_by_side
from perfbook.reading.columns.prices import read_prices
from perfbook.reading.columns.returns import read_as_returns
from perfbook.reading.columns.yields import read_yields
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import Settings, Unit
from perfbook.reading.wording import MOST_LISTED, with_hints

_READERS = {
    "decimal": read_as_returns,
    "percent": read_as_returns,
    "price": read_prices,
    "yield": read_yields,
}


def interpret(table: Table, settings: Settings) -> Reading:
    """The returns, or an error whose every hint has been tried on the table."""
    settings = spelled_as_in(table, settings)
    try:
        return _reading(table, settings)
    except PerfbookError as error:
        hints: list[Hint] = []
        for hint in _working(table, settings, error, 2):
            if not any(h.options.items() <= hint.options.items() for h in hints):
                hints.append(hint)
        raise with_hints(error, hints[:MOST_LISTED]) from None


def _working(
    table: Table, settings: Settings, error: PerfbookError, further: int
) -> Iterator[Hint]:
    """The hints that lead to a reading, with answers to `further` questions."""
    for hint in error.hints:
        options: dict[str, Any] = dict(hint.options)
        if "decimal" in options:  # It is for the step before.
            yield hint
            continue
        if "unit" in options and error.columns and {*error.columns} <= {*settings.also}:
            own = dict.fromkeys(error.columns, options.pop("unit"))
            options["units"] = {**settings.units, **own}
        changed = settings
        try:
            changed = replace(settings, **options)
            _reading(table, changed)
        except PerfbookError as following:
            asked = following.option, following.columns
            is_new = asked != (error.option, error.columns) or "flows" in options
            if not (further and is_new) or changed is settings:
                continue
            is_same_column = len(error.columns) == 1 and asked[1] == error.columns
            for more in _working(table, changed, following, further - 1):
                is_offered = any(more.options == h.options for h in error.hints)
                if is_offered or {"unit", "trust_unit"} & more.options.keys():
                    continue
                if is_same_column and more.options.keys() == hint.options.keys():
                    yield more  # It takes the place of the first answer.
                else:
                    case = f"{hint.case}, and {more.case[0].lower()}{more.case[1:]}"
                    yield Hint(case, {**hint.options, **more.options})
        else:
            yield hint


def _reading(table: Table, settings: Settings) -> Reading:
    table = signed_by_remarks(table, settings)
    chosen = choose(table, settings)
    by_unit: dict[Unit, list[Field]] = {}
    for field in chosen:
        by_unit.setdefault(settings.unit_of(field.name), []).append(field)
    # The columns in the file's own unit come first, and decide the dates.
    units = sorted(by_unit, key=lambda unit: unit != settings.unit)
    parts = [_READERS[unit](table, by_unit[unit], settings) for unit in units]
    reading = side_by_side(parts)
    read = set(reading.returns.columns.tolist())
    names = [field.name for field in chosen if field.name in read]
    left_out = dict(table.left_out)
    for field in table.fields:
        if field.name not in read:
            why = "remarks" if field.is_remarks else "not among the chosen columns"
            left_out[field.name] = reading.left_out.get(field.name, why)
    return replace(
        reading,
        returns=reading.returns.reindex(parts[0].returns.index, columns=names),
        cautions=table.cautions + reading.cautions,
        layout=table.layout,
        left_out=left_out,
    )
