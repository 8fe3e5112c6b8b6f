"""From columns of prices or values to returns, with what was paid in or out."""

from __future__ import annotations

import numpy as np
import pandas as pd

from perfbook._engine.aliases import Mask, PerPeriod
from perfbook._engine.inputs.amounts import impossible_prices
from perfbook._engine.problems import PerfbookWarning
from perfbook.accounts.prices import simple_returns
from perfbook.reading.columns.choice import names_of
from perfbook.reading.columns.jumps import DOUBT, Jumps
from perfbook.reading.columns.outcome import Reading, side_by_side
from perfbook.reading.columns.roles import Roles
from perfbook.reading.columns.statement import read_statement
from perfbook.reading.columns.values import Values, says_percent
from perfbook.reading.columns.vocabulary import names_a_rate, says_cents, says_currency
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import Settings
from perfbook.reading.wording import TRUST, fault, first_few, listed, quoted


def read_prices(table: Table, chosen: list[Field], settings: Settings) -> Reading:
    """The returns of those of the chosen columns that are prices or accounts."""
    groups: dict[str, list[Field]] = {}
    wanted = set(chosen)
    for field in table.fields:
        is_used = field in wanted or field.is_in(settings.payment_columns)
        is_beside = settings.unit == settings.unit_of(field.name) == "price"
        if is_used or (is_beside and not field.is_remarks):
            groups.setdefault(field.owner, []).append(field)
    every = [Roles(table, fields, wanted, settings) for fields in groups.values()]
    flows = {price: own for roles in every for price, own in roles.flows.items()}
    paid = {price: own for roles in every for price, own in roles.distributions.items()}
    left_out = {f.name: why for roles in every for f, why in roles.left_out.items()}
    parts = [
        read_statement(table, value, own, paid.pop(value, []), settings)
        for value, own in flows.items()
    ]
    if prices := [f for roles in every for f in roles.prices if f not in flows]:
        parts.append(_prices(table, prices, paid, settings))
    reading = side_by_side(parts)

    for price, own in paid.items():
        why = f"distributions, added to the return of {quoted(price.name)}"
        left_out |= dict.fromkeys(names_of(own), why)
    given = names_of(f for f in table.fields if f.is_in(settings.payment_columns))
    unasked = {name: why for name, why in left_out.items() if name not in given}
    if unasked and not settings.wanted:
        reasons = (f"{quoted(name)} ({why})" for name, why in unasked.items())
        cause = f"Not read as series: {first_few(reasons)}."
        if any(roles.has_quoted_close() for roles in every):
            cause += " The close is read as quoted, and may leave out dividends."
        reading.cautions.append(PerfbookWarning(cause, "columns", columns=unasked))
    reading.left_out.update(dict.fromkeys(given, "flows, taken out of the return"))
    reading.left_out.update(left_out)
    return reading


def _prices(
    table: Table,
    fields: list[Field],
    paid: dict[Field, list[Field]],
    settings: Settings,
) -> Reading:
    values = Values(table, fields, "price", settings)
    # A value may end at 0 because all of it was paid out.
    is_unpaid = np.array([field not in paid for field in fields])
    _require_prices(values, is_unpaid)
    prices = values.frame()
    if len(prices) < 2:
        raise fault("The file has one row of prices. A return needs two.")
    with values.noting():
        returns = simple_returns(prices)
    for price, own in paid.items():
        payments = Values(table, own, "price", settings)
        payments.refuse(payments.array < 0, "is below 0, and no distribution is.")
        amounts = _in_unit_of(price, payments)
        values.cautions += payments.cautions
        total = pd.Series(amounts, table.dates)
        payout = _payout(prices[price.name].dropna(), total.groupby(level=0).sum())
        returns[price.name] += payout.reindex(returns.index).fillna(0)
    if ruined := list(prices.columns[(values.array == 0).any(axis=0) & is_unpaid]):
        cause = f"The prices of {listed(ruined)} end at 0, which is a return of -100%."
        values.caution(cause, *ruined)
    return Reading(returns, values.cautions, prices=prices)


def _require_prices(values: Values, is_unpaid: Mask) -> None:
    array, is_trusted = values.array, values.settings.trust_unit
    cure = "Empty the cell if the price is missing."
    if (array <= 0).any():
        wrong = impossible_prices(array)
        are_returns = (wrong.mean(axis=0) > 0.1).any()
        units = ["decimal", "percent", "yield"] if are_returns else []
        values.refuse(wrong, f"is not a price, which must be above 0. {cure}", units)
        last = pd.DataFrame(np.where(array > 0, array, np.nan)).ffill().to_numpy()
        sudden = (array == 0) & is_unpaid & (last > np.fmax.reduce(array) / 2)
        if not is_trusted:
            values.refuse(sudden, f"would be a sudden total loss. {cure}", [], TRUST)
    if not is_trusted and (np.fmax.reduce(array) > 70 * np.fmin.reduce(array)).any():
        known = pd.DataFrame(np.where(array > 0, array, np.nan))
        steps = np.abs(np.log10(np.asarray(known / known.ffill().shift())))
        cause = (
            "is about 100 times the price before, or a hundredth of it, as where pence "
            "change to pounds. Write all prices in one unit."
        )
        values.refuse((np.abs(steps - 2) < 0.15) & is_unpaid, cause, [], TRUST)
    # By its numbers alone, a yield cannot be told from the price of a cheap share.
    small = np.fmax.reduce(array) < 25
    for j in np.flatnonzero(small):
        field = values.fields[j]
        small[j] = names_a_rate(field.heading) or says_percent(field)
    if small.any() and not is_trusted:
        cause = "has the name of a yield. As a price, 2 to 3 would be a gain of 50%."
        values.refuse((array > 0) & small, cause, ["yield"], TRUST)


def _in_unit_of(price: Field, payments: Values) -> PerPeriod:
    """Their sum in each row. Distributions are often in cents of the price's unit."""
    amounts, names = np.nansum(payments.array, axis=1), names_of(payments.fields)
    jumps = Jumps(price.values, payments.table.dates)
    odds = jumps.evidence(jumps.paid(-amounts / 100), jumps.paid(-amounts))
    is_too_large = odds >= DOUBT and amounts.max() >= jumps.shape.level / 10
    is_marked = all(says_cents(field.label) for field in payments.fields)
    is_marked &= not says_cents(price.label)
    if is_marked and (is_too_large or says_currency(price.label)):
        cause = f"{listed(names)} is read in hundredths of the price's unit."
        payments.caution(cause, *names)
        return amounts / 100
    # The price may be in cents too, without saying so.
    is_high = amounts[1:].sum() > jumps.shape.level * jumps.shape.years / 10
    is_doubtful = is_too_large or (is_marked and is_high and odds > -DOUBT)
    if is_doubtful and not payments.settings.trust_unit:
        cause = (
            f"would be a very large part of {quoted(price.name)}. Write it for one "
            "share, and in the price's unit, not in cents."
        )
        payments.refuse(payments.array == np.nanmax(payments.array), cause, [], TRUST)
    return amounts


def _payout(prices: pd.Series[float], paid: pd.Series[float]) -> pd.Series[float]:
    """D_t / V_(t-1). A distribution on a day without a price goes to the next price."""
    return paid.cumsum()[prices.index].diff() / prices.shift()
