"""Find the columns that the options name, and the price that each payment is for."""

from collections.abc import Iterable
from dataclasses import replace
from operator import add
from typing import Any

from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.columns.vocabulary import kind_of, stem_of, words
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import Settings
from perfbook.reading.wording import MOST_LISTED, as_option, fault, listed, quoted


def spelled_as_in(table: Table, settings: Settings) -> Settings:
    """With each name that differs from a heading only by case as the file has it."""
    headings = {field.heading for field in table.fields}
    by_case = {heading.casefold(): heading for heading in sorted(headings)}
    options: dict[str, Any] = {
        option: [n if n in headings else by_case.get(n.casefold(), n) for n in names]
        for option, names in settings.names.items()
        if names
    }
    if settings.ways:
        options["flows"] = list(map(add, options["flows"], settings.ways.values()))
    return replace(settings, **options)


def choose(table: Table, settings: Settings) -> list[Field]:
    """The columns that the caller chose, or else all but the remarks and payments.

    With a row for each series and date, the choice may name series, headings or both.
    """
    by_name: dict[str, list[Field]] = {}
    for field in table.fields:
        for name in {field.name, field.owner} - {""}:
            by_name.setdefault(name, []).append(field)
    headings = {field.heading for field in table.fields if field.owner}
    for option, names in settings.names.items():
        if absent := [n for n in names if n not in by_name and n not in headings]:
            has = listed(field.name for field in table.fields)
            cause = f"The file has no column {listed(absent)}. It has {has}."
            raise PerfbookError(cause, option, columns=absent)
    chosen = [field for name in settings.wanted for field in by_name.get(name, [])]
    chosen = chosen or [field for field in table.fields if not field.is_remarks]
    if headings := headings.intersection(settings.wanted):
        chosen = [field for field in chosen if field.heading in headings]
    chosen += [field for field in table.fields if field.name in settings.also]
    chosen = [f for f in dict.fromkeys(chosen) if not f.is_in(settings.payment_columns)]
    if not chosen:
        raise fault("The file has dates, but no named column of returns or values.")
    return chosen


def names_of(fields: Iterable[Field]) -> list[str]:
    """What the series are called."""
    return [field.name for field in fields]


def only(fields: Iterable[Field], settings: Settings) -> dict[str, object]:
    """The option that chooses these columns, for the series that were asked for."""
    kept = [field for field in fields if field.name not in settings.also]
    owners = [field.owner for field in kept if field.owner in settings.wanted]
    return {"columns": as_option([*owners, *(field.heading for field in kept)])}


def owners_of(
    payments: list[Field],
    prices: list[Field],
    unread: list[Field],
    option: str,
    settings: Settings,
) -> dict[Field, list[Field]]:
    """Each price's payments, by a shared word, as in "SPY Close" and "SPY Divs"."""
    owned: dict[Field, list[Field]] = {}
    for payment in payments if prices else []:
        stem = set(stem_of(payment.heading))
        shared = {f: len(stem.intersection(words(f.heading))) for f in prices + unread}
        own = [price for price in prices if shared[price] == max(shared.values())]
        if len(own) > 1 and option == "distributions":
            own = [p for p in own if kind_of(p.heading) == "price"] or own
        if len(own) > 1 and (option == "flows" or not shared[own[0]]):
            role = {} if settings.names[option] else {option: payment.heading}
            hints = (
                Hint(
                    f"If they belong to {quoted(p.heading)}", only([p], settings) | role
                )
                for p in own[:MOST_LISTED]
            )
            cause = (
                f"{quoted(payment.name)} holds {option}, and the file has several "
                f"prices or values: {listed(names_of(own))}."
            )
            raise PerfbookError(cause, option, *hints, columns=[payment.name])
        for price in own:
            owned.setdefault(price, []).append(payment)
    return owned
