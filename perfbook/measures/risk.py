"""Variability, and the Sharpe ratio and M squared that rest on it (pp. 62 to 68)."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from perfbook._engine import topics, units
from perfbook._engine.aliases import PerColumn, Periods, Rate, Returns
from perfbook._engine.compounding import years
from perfbook._engine.decorator import measure
from perfbook._engine.inputs.options import Ddof
from perfbook._engine.reductions import (
    deviation_of_excess,
    deviations,
    mean,
    mean_excess,
    total_excess,
    variance,
)
from perfbook.measures.returns import annualized_return

RiskOf: TypeAlias = Literal["excess", "returns"]


@measure(
    topics.RISK.row("Mean absolute deviation", 3),
    units.PERIOD_RISK,
    "mean(abs(r - mean(r))).",
    page="p. 62",
    windows=False,
)
def mean_absolute_deviation(returns: Returns) -> PerColumn:
    """The average distance of a return from the mean.

    Examples
    --------
    >>> round(pb.mean_absolute_deviation(pb.datasets.bacon().portfolio), 4)
    0.0311
    """
    return mean(np.abs(deviations(returns)))


@measure(
    topics.RISK.row("Standard deviation", 2),
    units.PERIOD_RISK,
    "sd(r) = sqrt(sum((r - mean(r))^2) / (n - ddof)).",
    blocks=False,
)
def standard_deviation(returns: Returns, *, ddof: Ddof = 1) -> PerColumn:
    """The root of the mean squared distance from the mean.

    Page: none of its own; it is the risk in the Sharpe ratio of p. 64.

    Examples
    --------
    >>> round(pb.standard_deviation(pb.datasets.bacon().portfolio), 4)
    0.0395
    """
    return np.sqrt(variance(returns, ddof))


@measure(
    topics.RISK.row("Annualized volatility", 1),
    units.YEAR_RETURN,
    "sd(r) sqrt(P).",
    blocks=False,
    headline=3,
    overview=True,
)
def annualized_volatility(
    returns: Returns, *, ddof: Ddof = 1, periods_per_year: Periods = None
) -> PerColumn:
    """The standard deviation, scaled to a year as if returns were uncorrelated.

    Page: none of its own; it is the risk in the annualized Sharpe ratio of p. 64.

    Examples
    --------
    >>> round(pb.annualized_volatility(pb.datasets.bacon().portfolio), 4)
    0.137
    """
    return standard_deviation(returns, ddof=ddof) * np.sqrt(periods_per_year)


@measure(
    topics.REWARD.row("Sharpe ratio", 2),
    units.REWARD_PER_PERIOD.noting("; see `annualized_sharpe_ratio`"),
    'mean(r - rf) / sd(r - rf). `risk_of="returns"` divides by sd(r), the form of '
    "1966; the two differ only when rf varies.",
    page="p. 64",
    blocks=False,
)
def sharpe_ratio(
    returns: Returns, *, rf: Rate = 0.0, risk_of: RiskOf = "excess", ddof: Ddof = 1
) -> PerColumn:
    """The mean excess return per unit of standard deviation.

    Examples
    --------
    >>> round(pb.sharpe_ratio(pb.datasets.bacon().portfolio), 4)
    0.2276
    """
    if risk_of == "returns":
        return mean_excess(returns, rf) / standard_deviation(returns, ddof=ddof)
    return mean_excess(returns, rf) / deviation_of_excess(returns, rf, ddof)


@measure(
    topics.REWARD.row("Annualized Sharpe ratio", 1),
    units.REWARD_YEARLY,
    "P mean(r - rf) / (sd(r - rf) sqrt(P)). `geometric=True` puts the compounded A(r - "
    'rf) on top; `risk_of="returns"` divides by sd(r) sqrt(P).',
    page="p. 64",
    compounds="geometric",
    blocks=False,
    headline=4,
    overview=True,
)
def annualized_sharpe_ratio(
    returns: Returns,
    *,
    rf: Rate = 0.0,
    geometric: bool = False,
    risk_of: RiskOf = "excess",
    ddof: Ddof = 1,
    periods_per_year: Periods = None,
) -> PerColumn:
    """The annualized excess return per unit of annualized volatility.

    Examples
    --------
    >>> round(pb.annualized_sharpe_ratio(pb.datasets.bacon().portfolio), 4)
    0.7883
    """
    if geometric:
        reward = annualized_return(returns - rf, periods_per_year=periods_per_year)
    else:
        span = years(returns, periods_per_year, by_dates=False)
        reward = total_excess(returns, rf) / span
    if risk_of == "returns":
        risk = standard_deviation(returns, ddof=ddof)
    else:
        risk = deviation_of_excess(returns, rf, ddof)
    return reward / (risk * np.sqrt(periods_per_year))


@measure(
    topics.REWARD.row("M squared", 8),
    units.YEAR_RETURN,
    "(A(r) - A(rf)) sd(b) / sd(r) + A(rf), with A the annualized return.",
    page="p. 67",
    compounds=True,
)
def m_squared(
    returns: Returns,
    benchmark: Returns,
    *,
    rf: Rate = 0.0,
    periods_per_year: Periods = None,
) -> PerColumn:
    """The return that the portfolio would have had at the benchmark's volatility.

    Examples
    --------
    >>> bacon = pb.datasets.bacon()
    >>> round(pb.m_squared(bacon.portfolio, bacon.benchmark), 4)
    0.1006
    """
    annual = annualized_return(returns, periods_per_year=periods_per_year)
    risk_free = annualized_return(rf, periods_per_year=periods_per_year)
    leverage = standard_deviation(benchmark) / standard_deviation(returns)
    return (annual - risk_free) * leverage + risk_free


@measure(
    topics.REWARD.row("M squared excess", 9),
    units.YEAR_RETURN,
    "(1 + M2) / (1 + A(b)) - 1, or M2 - A(b) with `geometric=False`.",
    page="p. 68",
    compounds=True,
)
def m_squared_excess(
    returns: Returns,
    benchmark: Returns,
    *,
    rf: Rate = 0.0,
    geometric: bool = True,
    periods_per_year: Periods = None,
) -> PerColumn:
    """The excess of M squared over the benchmark's annualized return.

    Examples
    --------
    >>> bacon = pb.datasets.bacon()
    >>> round(pb.m_squared_excess(bacon.portfolio, bacon.benchmark), 4)
    -0.0155
    """
    m2 = m_squared(returns, benchmark, rf=rf, periods_per_year=periods_per_year)
    market = annualized_return(benchmark, periods_per_year=periods_per_year)
    return (1 + m2) / (1 + market) - 1 if geometric else m2 - market
