"""Which way the amounts in a column of flows went, by the file and the options."""

import re
from dataclasses import replace

import numpy as np

from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.columns.vocabulary import kind_of, summed_in, words
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import IN, OUT, TOTAL, Settings
from perfbook.reading.wording import as_option, listed, quoted

_NAMED = {"deposit": IN, "withdrawal": OUT, "distribution": OUT}
_TYPES = {"credit": IN, "cr": IN, "debit": OUT, "dr": OUT}
_NOTES = re.compile(r"notes?|comments?|remarks?", re.I)
_CASES = {
    IN: "If each amount was paid in",
    OUT: "If each amount was paid out",
    TOTAL: "If it is a running total",
    TOTAL + IN: "If it is a running total of money paid in",
    TOTAL + OUT: "If it is a running total of money paid out",
}


def given_way(field: Field, settings: Settings) -> str:
    """What follows its name in `flows`, if anything."""
    return settings.ways.get(field.name) or settings.ways.get(field.heading, "")


def is_total(field: Field, settings: Settings) -> bool:
    """Whether the option or its name says that it is a running total."""
    return TOTAL in given_way(field, settings) or summed_in(field.heading) is not None


def way_by_name(name: str) -> str:
    """In or out, or ""."""
    return _NAMED.get(kind_of(summed_in(name) or name), "")


def way_of(field: Field, settings: Settings) -> str:
    """In or out, by the option, or else by its name or its signs; or ""."""
    if given := given_way(field, settings).replace(TOTAL, ""):
        return given
    is_signed = kind_of(field.heading) == "flow" or (field.values < 0).any()
    return way_by_name(field.heading) or (IN if is_signed else "")


def way_hint(field: Field, way: str, settings: Settings) -> Hint:
    """That a column which is among the flows already is to be read this way."""
    name = field.name if field.name in settings.ways else field.heading
    if is_total(field, settings) and TOTAL not in way:
        way = TOTAL + way
    is_presumed = way == TOTAL and not way_of(field, settings)
    case = _CASES[TOTAL + IN if is_presumed else way]
    return Hint(case, {"flows": settings.flows_with(name, way)})


def as_hint(ways: dict[Field, str], totals: list[Field], settings: Settings) -> Hint:
    """That these columns are flows too, which went these ways. Some may be totals."""
    named = dict(settings.ways)
    for field, way in ways.items():
        is_clear = way_of(field, settings) == way
        is_first = way == IN and field.heading == next(iter(named), field.heading)
        suffix = TOTAL + way if field in totals else way
        named[field.heading] = "" if is_clear or is_first else suffix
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
    is_told = given_way(flows, settings) or way_by_name(flows.heading)
    if is_told or is_total(flows, settings) or (flows.values < 0).any():
        return flows
    rows = np.flatnonzero(flows.values > 0)
    remarks = (f for f in table.fields if f.is_remarks and f.owner == flows.owner)
    types = {column: [column.remarks[row] for row in rows] for column in remarks}
    for texts in types.values():
        if all(ways := [_way_of_type(text) for text in texts]):
            values = flows.values.copy()
            values[rows[[way == OUT for way in ways]]] *= -1
            return replace(flows, values=values)
    for column, texts in types.items():
        if _may_give_signs(column.heading, texts):
            raise PerfbookError(
                f"{quoted(flows.name)} has no signs, and {quoted(column.name)} calls "
                f"its amounts {listed(dict.fromkeys(texts))}. Put a minus before the "
                "money paid out, and empty the amounts that stayed in the account, "
                "such as dividends.",
                "flows",
                *(way_hint(flows, way, settings) for way in (IN, OUT)),
                columns=[flows.name],
            )
    return flows


def _way_of_type(text: str) -> str:
    if kind_of(text) == "distribution":  # It may have stayed in the account.
        return ""
    return _TYPES.get(text.strip().lower()) or way_by_name(text)


def _may_give_signs(heading: str, texts: list[str]) -> bool:
    """Whether a text speaks of money paid out, or the texts sort the rows in kinds."""
    written = [text for text in texts if text]
    if OUT in {way_by_name(word) for text in written for word in words(text)}:
        return True
    are_dates = all(re.search(r"\d", text) for text in written)
    are_stray = len(set(written)) == len(written) < len(texts)
    is_sorting = 1 < len(set(texts)) <= 6 and not (are_dates or are_stray)
    return is_sorting and not _NOTES.fullmatch(heading)
