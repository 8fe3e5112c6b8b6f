"""Which way the amounts in a column of flows went, by the file and the options."""

from dataclasses import replace

import numpy as np

from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.columns.vocabulary import kind_of
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import IN, OUT, TOTAL, Settings
from perfbook.reading.wording import as_option, listed, quoted

_NAMED = {"deposit": IN, "withdrawal": OUT, "distribution": OUT}
_CASES = {
    IN: "If each amount was paid in",
    OUT: "If each amount was paid out",
    TOTAL: "If it is a running total",
}


def given_way(field: Field, settings: Settings) -> str:
    """What follows its name in `flows`, if anything."""
    return settings.ways.get(field.name) or settings.ways.get(field.heading, "")


def way_of(field: Field, settings: Settings) -> str:
    """In or out, by the option, or else by its name or its signs; or ""."""
    if (given := given_way(field, settings)) in (IN, OUT):
        return given
    is_signed = kind_of(field.heading) == "flow" or (field.values < 0).any()
    return _NAMED.get(kind_of(field.heading), IN if is_signed else "")


def way_hint(field: Field, way: str, settings: Settings) -> Hint:
    """That a column which is among the flows already is to be read this way."""
    name = field.name if field.name in settings.ways else field.heading
    return Hint(_CASES[way], {"flows": settings.flows_with(name, way)})


def as_hint(ways: dict[Field, str], settings: Settings) -> Hint:
    """That these columns are flows too, which went these ways."""
    named = dict(settings.ways)
    for field, way in ways.items():
        is_clear = way_of(field, settings) == way
        is_first = way == IN and field.heading == next(iter(named), field.heading)
        named[field.heading] = "" if is_clear or is_first else way
    cases = (
        f"{listed(names)} was paid {way[1:]}"
        for way in (IN, OUT)
        if (names := dict.fromkeys(f.heading for f in ways if ways[f] == way))
    )
    flows = as_option(name + way for name, way in named.items())
    return Hint(f"If {' and '.join(cases)}", {"flows": flows})


def signed_by_remarks(table: Table, settings: Settings) -> Table:
    """With the signs that a column such as "Type" gives to flows that have none."""
    fields = [
        _signed(field, table, settings) if field.is_in(settings.ways) else field
        for field in table.fields
    ]
    return replace(table, fields=fields)


def _signed(flows: Field, table: Table, settings: Settings) -> Field:
    is_told = given_way(flows, settings) or kind_of(flows.heading) in _NAMED
    if is_told or (flows.values < 0).any():
        return flows
    rows, doubtful = np.flatnonzero(flows.values > 0), None
    for column in (f for f in table.fields if f.is_remarks and f.owner == flows.owner):
        kinds = [column.remarks[row] for row in rows]
        if "" in kinds:
            continue
        if all(kind_of(kind) in ("deposit", "withdrawal") for kind in kinds):
            values = flows.values.copy()
            values[rows[[kind_of(kind) == "withdrawal" for kind in kinds]]] *= -1
            return replace(flows, values=values)
        if doubtful is None and len(set(kinds)) > 1:
            doubtful = column, dict.fromkeys(kinds)
    if doubtful is None:
        return flows
    raise PerfbookError(
        f"{quoted(flows.name)} has no signs, and {quoted(doubtful[0].name)} gives its "
        f"amounts several kinds: {listed(doubtful[1])}. Put a minus before the money "
        "paid out, and empty those that stayed in the account, such as dividends.",
        "flows",
        way_hint(flows, IN, settings),
        columns=[flows.name],
    )
