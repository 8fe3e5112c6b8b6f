"""Returns in another currency, and the split between markets and currencies."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from perfbook._engine.aliases import Data, Labelled, PerPeriod, Rate, Returns
from perfbook._engine.inputs.call import Call
from perfbook._engine.inputs.columns import read_columns
from perfbook._engine.inputs.options import Number
from perfbook._engine.inputs.results import per_period
from perfbook._engine.inputs.segments import BySegment, read_segments, read_tables
from perfbook._engine.inputs.suspicions import (
    require_currency_returns,
    require_segment_returns,
)
from perfbook._engine.inputs.weights import scaled_to_one
from perfbook._engine.problems import PerfbookError
from perfbook.attribution.cells import Effects
from perfbook.attribution.effects import arithmetic_effects, overall

_HEDGE = Number("a fraction from -5 to 5, such as 0.5 for half", lambda x: abs(x) <= 5)


def hedged_return(r: Returns, c: Returns, hedge: float, premium: Any) -> PerPeriod:
    """The asset's return in the base currency, plus the gain on the forward."""
    return (1 + r) * (1 + c) - 1 + hedge * (premium - c)


def base_currency_returns(
    returns: Data,
    currency_returns: Data,
    *,
    hedge: float = 0.0,
    forward_premium: Rate = 0.0,
) -> Labelled:
    """A foreign asset's returns in the investor's own currency, hedged or not.

    Formula: (1 + r)(1 + c) - 1 + hedge (forward_premium - c).
    Unit: return per period.

    Parameters
    ----------
    returns : Series, DataFrame, list or array
        Local returns, r. All the columns are in one currency.
    currency_returns : Series, list or array
        The returns, c, of the price of that currency in the base currency. They are
        matched with `returns` as a benchmark is.
    hedge : float
        The fraction of each period's opening value that is sold forward.
    forward_premium : float, Series or str
        The forward rate over the spot rate, less 1, per period, or text such as
        "2%/year". A series is matched as `rf` is, and is dated like the return of the
        period that the forward covers.

    Returns
    -------
    Series, DataFrame or array
        Shaped like `returns`, in date order, with NaN where a value is missing.

    Examples
    --------
    >>> import perfbook as pb
    >>> pb.base_currency_returns([0.1], [-0.05], hedge=1).round(4).tolist()
    [0.095]
    """
    hedge = _HEDGE("hedge", hedge)
    currency = read_columns("currency_returns", currency_returns)
    call = Call({"returns": returns, "forward_premium": forward_premium}, [currency])
    require_currency_returns(currency)
    for columns in (*call.inputs, currency):
        columns.refuse_losses_beyond_total()
    r, premium = call.arguments["returns"], call.arguments["forward_premium"]
    with call.running():
        hedged = hedged_return(r, call.factors[0], hedge, premium)
    return per_period(hedged, call.returns)


@dataclass(frozen=True, eq=False)
class CurrencyAttribution:
    """Allocation and selection, of markets and of currencies, in log returns."""

    by_segment: pd.DataFrame = field(repr=False)
    """Over the whole span. Its columns add up to `total`."""
    by_period: pd.DataFrame = field(repr=False)
    """Log returns need no linking, so these too add up to `total`."""
    total: pd.Series[float]
    """The effects add up to `excess_return`."""
    portfolio_return: float
    """A weighted mean of log returns. The log of the return is higher by about half
    the variance across the holdings, and shorter periods do not close that gap."""
    benchmark_return: float
    excess_return: float


def top_down_effects(w: Returns, r: Returns, W: Returns, b: Returns) -> Effects:
    """Brinson-Fachler, with the interaction folded into selection."""
    allocation, selection, interaction = arithmetic_effects(
        w, r, W, b, "fachler"
    ).values()
    return {"allocation": allocation, "selection": selection + interaction}


def karnosky_singer(
    weights: BySegment,
    returns: BySegment,
    benchmark_weights: BySegment,
    benchmark_returns: BySegment,
    *,
    cash_returns: BySegment,
    currency_returns: BySegment,
    currency_weights: BySegment | None = None,
    benchmark_currency_weights: BySegment | None = None,
    achieved_currency_returns: BySegment | None = None,
) -> CurrencyAttribution:
    """Split the excess return between the choice of markets and that of currencies.

    Formula: Brinson-Fachler twice, with interaction in selection: on the market weights
    and the premiums ln(1 + r) - ln(1 + f), and on the currency weights and the deposit
    returns ln(1 + f) + ln(1 + c).
    Unit: log return over the span, or over the period in `by_period`.

    Parameters
    ----------
    weights, returns, benchmark_weights, benchmark_returns : Series, dict or DataFrame
        As for `brinson`, with local returns. A market and its currency share a name.
        All returns are given as simple returns.
    cash_returns, currency_returns : Series, dict or DataFrame
        Each currency's interest per period, f, and its return in the base currency, c.
        The base currency's own c is 0, and must be given if it has a weight.
    currency_weights, benchmark_currency_weights : Series, dict or DataFrame, optional
        The exposures after hedging, which sum to 1. By default, the market weights.
    achieved_currency_returns : Series, dict or DataFrame, optional
        The portfolio's own c, where it dealt at other rates than the benchmark.
        Without it, currency selection is 0.

    Returns
    -------
    CurrencyAttribution
        With `.by_segment`, `.by_period` and `.total`, for `market_allocation`,
        `market_selection`, `currency_allocation` and `currency_selection`; and with
        `.portfolio_return`, `.benchmark_return` and `.excess_return`.

    Examples
    --------
    >>> import perfbook as pb
    >>> local, half = [0.05, 0.08], [0.5, 0.5]
    >>> result = pb.karnosky_singer(
    ...     [0.3, 0.7], local, half, local,
    ...     cash_returns=[0.01, 0.06], currency_returns=[0, 0.02],
    ... )
    >>> result.total.round(4).tolist()
    [-0.004, 0.0, 0.0136, 0.0]
    """
    optional = {
        "currency_weights": currency_weights,
        "benchmark_currency_weights": benchmark_currency_weights,
        "achieved_currency_returns": achieved_currency_returns,
    }
    tables = read_tables(
        weights=weights,
        returns=returns,
        benchmark_weights=benchmark_weights,
        benchmark_returns=benchmark_returns,
        cash_returns=cash_returns,
        currency_returns=currency_returns,
        **{name: value for name, value in optional.items() if value is not None},
    )
    given = _Tables(tables)
    w, W = given.markets.weights, given.markets.benchmark_weights
    v = given.exposures("currency_weights", w)
    V = given.exposures("benchmark_currency_weights", W)
    exposed = (v != 0) | (V != 0)
    f = given.logs("cash_returns", exposed | (w != 0) | (W != 0))
    r, b = given.logs("returns"), given.logs("benchmark_returns")
    c = given.logs("currency_returns", exposed)
    achieved = given.logs("achieved_currency_returns", otherwise=c)
    parts = {"market": (w, r - f, W, b - f), "currency": (v, f + achieved, V, f + c)}
    effects = {
        f"{part}_{name}": effect
        for part, arrays in parts.items()
        for name, effect in top_down_effects(*arrays).items()
    }
    R = float((overall(w, r - f) + overall(v, f + achieved)).sum())
    B = float((overall(W, b - f) + overall(V, f + c)).sum())
    by_segment, by_period = (
        pd.DataFrame({name: e.sum(axis) + 0.0 for name, e in effects.items()}, index)
        for axis, index in enumerate([given.markets.names, given.markets.periods])
    )
    total = by_segment.sum().rename("total")
    return CurrencyAttribution(by_segment, by_period, total, R, B, R - B)


class _Tables:
    """The arguments of `karnosky_singer`, with a column for each market or currency."""

    def __init__(self, tables: dict[str, pd.DataFrame]) -> None:
        names = tables["weights"].columns
        for name in [name for name in tables if name.endswith("weights")]:
            names = names.union(tables[name].columns, sort=False)
        if "achieved_currency_returns" in tables:
            for stray in tables["achieved_currency_returns"].columns.difference(
                tables["currency_returns"].columns, sort=False
            )[:1]:
                raise PerfbookError(
                    f"achieved_currency_returns has {stray!r}, and currency_returns "
                    "does not. Use the same names in both.",
                    "achieved_currency_returns",
                )
        sides = ("weights", "returns", "benchmark_weights", "benchmark_returns")
        four = {name: tables[name] for name in sides}
        four["weights"] = four["weights"].reindex(columns=names)
        self.markets = read_segments(compounded=True, **four)
        self._arrays = {
            k: t.reindex(columns=names).to_numpy() for k, t in tables.items()
        }
        self._arrays |= {name: getattr(self.markets, name) for name in sides}

    def exposures(self, name: str, otherwise: Returns) -> Returns:
        places = [self.markets.place(t) for t in range(len(otherwise))]
        values = np.nan_to_num(self._arrays.get(name, otherwise))
        return scaled_to_one(name, values, places)

    def logs(self, name: str, needed: Any = False, otherwise: Any = 0.0) -> Returns:
        values = self._arrays.get(name, np.full_like(self.markets.returns, np.nan))
        for t, j in np.argwhere(needed & np.isnan(values))[:1]:
            raise PerfbookError(
                f"{name} has no value for {self._where(t, j)}, which has a weight. "
                "Give a market and its currency the same name, and the base currency "
                "a currency return of 0.",
                name,
            )
        for t, j in np.argwhere(values <= -1)[:1]:
            raise PerfbookError(
                f"{name} has {values[t, j]:g} for {self._where(t, j)}. A loss of 100% "
                "or more has no log return. If these are percentages, divide by 100.",
                name,
            )
        if name.endswith(("cash_returns", "currency_returns")):
            require_segment_returns(name, values, limit=0.5)
        return np.where(np.isnan(values), otherwise, np.log1p(values))

    def _where(self, period: int, column: int) -> str:
        return f"{self.markets.names.tolist()[column]!r}{self.markets.place(period)}"
