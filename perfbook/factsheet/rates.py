"""What a rate earns in the funds' periods, and what it was taken to be."""

from __future__ import annotations

import numpy as np
import pandas as pd

from perfbook._engine.aliases import Returns
from perfbook._engine.inputs.cautions import warn
from perfbook._engine.inputs.frequency import LONG_WEEKEND, YEARLY, end_of, month_of
from perfbook._engine.inputs.rates import annual_growth
from perfbook._engine.inputs.suspicions import often_loses, refuse_unless_trusted
from perfbook._engine.inputs.written_rates import (
    HIGHEST_LIKELY_RATE,
    period_name,
    read_rate,
)
from perfbook._engine.problems import Hint
from perfbook.factsheet.matching import between, is_daily
from perfbook.tables.spans import Timeline, frequency_of

NAMES = {"rf": "The risk-free rate", "mar": "The target return"}
AS_YIELDS = Hint("If it holds annual yields in percent", {"rf_unit": "yield"})
_CARRIED = 62
"""The days for which the last of some regularly dated yields stays in force."""
_HIGH = 0.10
"""A year, for a series. Yields of only 1% pass it, when taken as monthly returns."""
_CALMEST_RISKY = 0.02
"""No deposit has this volatility, but yields that were taken for prices do."""
_CONVERT = "Annual yields must be converted to returns per period."


def earned(rate: Timeline, periods: Timeline) -> Returns:
    """The rate's return in each period. A slower one accrues evenly by the day."""
    if is_daily(rate):
        return between(rate, periods.starts, periods.ends)
    first = periods.starts[0]
    days = np.arange(first, periods.ends[-1]) + 1
    own = np.searchsorted(rate.ends, days).clip(max=len(rate.ends) - 1)
    daily = (np.log1p(rate.values) / (rate.ends - rate.starts))[own]
    daily[(days <= rate.starts[own]) | (days > rate.ends[own])] = np.nan
    spans = np.c_[periods.starts, periods.ends] - first
    return np.asarray(np.expm1([daily[start:end].sum() for start, end in spans]))


def in_force(yields: pd.Series[float], until: int) -> Timeline:
    """The return of each annual yield, up to the date of the next.

    A yield that is dated at the start or the end of a month is that of its period.
    """
    line = Timeline(yields)
    since_end = line.days - end_of(month_of(line.days + LONG_WEEKEND) - 1)
    if line.months and (since_end <= LONG_WEEKEND).all():
        until = line.ends[-1] + _CARRIED
    else:
        if line.frequency and not line.months:
            until = line.days[-1] + _CARRIED
        line.starts = line.days - 1
        line.starts[0] -= LONG_WEEKEND
    line.ends = np.r_[line.starts[1:], max(until, line.days[-1])]
    line.values = (1 + line.values) ** ((line.ends - line.starts) / YEARLY.step) - 1
    line.frequency = None
    return line


def describe_number(role: str, given: float | str, periods_per_year: float) -> str:
    """A sentence on a rate per period, or on what "3%/year" stands for."""
    own = period_name(periods_per_year)
    if isinstance(given, str):
        rate, period, steps = written = read_rate(role, given, periods_per_year)
        if steps != 1:
            power = f"(1/{steps:g})" if steps > 1 else f"{1 / steps:g}"
            return (
                f"{NAMES[role]} of {100 * rate:.6g}% a {period} was converted to "
                f"{100 * written.per_period:.4g}% a {own}, which compounds to the "
                f"same: {1 + rate:.10g}^{power} - 1."
            )
        given = rate
    note = f"{NAMES[role]} is {100 * given:.6g}% a {own}"
    if periods_per_year != 1:
        annual = annual_growth(given, periods_per_year)
        note += f", as given, which compounds to {annual:.2%} a year"
    return f"{note}."


def describe_series(role: str, rates: pd.Series[float], periods_per_year: float) -> str:
    """The same for a series."""
    annual = annual_growth(np.asarray(rates, np.float64), periods_per_year)
    return (
        f"{NAMES[role]} is {rates.name!r}, taken as a return per "
        f"{period_name(periods_per_year)}. Its mean compounds to {annual:.2%} a year."
    )


def require_periods(rates: pd.Series[float], unit: str) -> None:
    """Raise for returns on uneven dates. A central bank dates only its changes."""
    if frequency_of(rates) is None:
        refuse_unless_trusted(
            f"{rates.name!r} has no regular dates, as annual yields do that are dated "
            "when they change.",
            "rf",
            AS_YIELDS,
            Hint("If each is the return since the date before", {"rf_unit": unit}),
        )


def require_deposit(
    rates: pd.Series[float], funds: Returns, periods_per_year: float, unit: str | None
) -> None:
    """Raise unless a deposit may earn these returns, which a file held in this unit.

    Where interest is very high, so are the returns of the funds.
    """
    values = np.asarray(rates, np.float64)
    annual = annual_growth(values, periods_per_year)
    swings = rates.std() * periods_per_year**0.5 > _CALMEST_RISKY
    means = pd.DataFrame(funds[~np.isnan(values)]).mean()
    is_earned = (means >= rates.mean() / 2).any()
    if (swings and often_loses(values)) or annual < -HIGHEST_LIKELY_RATE:
        doubt = "A deposit does not lose so much."
    elif annual > HIGHEST_LIKELY_RATE and not is_earned:
        doubt = "No fund earns even half of that."
    else:
        if annual > _HIGH:
            warn(
                f"{rates.name!r} is taken to earn {annual:.1%} a year, as cash does "
                f"where inflation is high. {_CONVERT}",
                "rf",
            )
        return
    hints = [AS_YIELDS] if unit else []
    if unit == "decimal":
        hints.append(Hint("If it holds returns in percent", {"rf_unit": "percent"}))
    if unit:
        hints.append(Hint("If that is what it earns", {"rf_unit": unit}))
    cause = f"{describe_series('rf', rates, periods_per_year)} {doubt} {_CONVERT}"
    refuse_unless_trusted(cause, "rf", *hints)
