"""Attribution on several levels, such as region and then sector."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from perfbook._engine.aliases import PerPeriod, Returns
from perfbook._engine.inputs.options import checker_for
from perfbook._engine.inputs.segments import (
    BySegment,
    Segments,
    read_segments,
    read_tables,
)
from perfbook._engine.problems import PerfbookError
from perfbook.attribution.cells import Effects
from perfbook.attribution.contributions import linked_contributions
from perfbook.attribution.effects import (
    Linking,
    _arithmetic_link,
    _compounded,
    _linked,
    _require_wealth,
    overall,
)

NestedMethod: TypeAlias = Literal["fachler", "geometric"]


@dataclass(frozen=True, eq=False)
class NestedAttribution:
    """The effects are an allocation for each level, named after it, and `selection`."""

    effects: dict[str, pd.Series[float]] = field(repr=False)
    """Each effect over the whole span, by the segments of its own level."""
    by_segment: pd.DataFrame = field(repr=False)
    """The same, summed within each segment of the top level."""
    by_period: pd.DataFrame = field(repr=False)
    """After linking, so that they add up to `total`. Geometric ones compound to it."""
    total: pd.Series[float]
    """The effects add up to `excess_return`. Geometric ones compound to it."""
    portfolio_return: float
    benchmark_return: float
    excess_return: float
    """R - B, or for the geometric method (1 + R) / (1 + B) - 1."""


class Level(NamedTuple):
    """Both sides' weights and the benchmark's returns at one level.

    There is a column for each lowest segment, with the figures of the one it falls in.
    """

    w: Returns
    W: Returns
    b: Returns


def nested_allocation(own: Level, parent: Level) -> PerPeriod:
    """Each segment's allocation effect, given the money that its parent received."""
    with np.errstate(divide="ignore", invalid="ignore"):
        neutral = np.where(parent.W != 0, own.W * parent.w / parent.W, own.w)
    return (own.w - neutral) * (own.b - parent.b)


def notional_returns(effects: Effects, B: Returns) -> dict[str, PerPeriod]:
    """The return before each decision: the benchmark's, plus the effects above it."""
    before, so_far = {}, B
    for name, effect in effects.items():
        before[name] = so_far
        so_far = so_far + effect.sum(axis=1, keepdims=True)
    return before


def nested_brinson(
    weights: BySegment,
    returns: BySegment,
    benchmark_weights: BySegment,
    benchmark_returns: BySegment,
    *,
    method: NestedMethod = "fachler",
    linking: Linking = "carino",
) -> NestedAttribution:
    """Split the excess return into an allocation at each level, and selection.

    Formula: allocation (w - W w_parent / W_parent)(b - b_parent), where the parent of
    the top level is the whole; selection w (r - b) at the lowest level, which includes
    the interaction. "geometric" divides each by 1 plus the notional return before its
    level, so that the levels compound to (1 + R) / (1 + B) - 1.
    Unit: return over the span, or over the period in `by_period`.

    Parameters
    ----------
    weights, returns, benchmark_weights, benchmark_returns : Series, dict or DataFrame
        As for `brinson`, for the segments of the lowest level. Those are labelled by a
        MultiIndex or by tuples, with the first decision first. Weights are fractions
        of the whole portfolio. A parent that the benchmark lacks is measured with the
        portfolio's mix, so no parent that only one side holds has allocation below it.
    method : {"fachler", "geometric"}
    linking : {"carino", "menchero", "grap", "frongello"}
        How arithmetic effects are made to add up over many periods. Geometric ones
        compound, and are shared among the segments as in `brinson`.

    Returns
    -------
    NestedAttribution
        With `.effects`, `.by_segment`, `.by_period` and `.total`, and the span's
        `.portfolio_return`, `.benchmark_return` and `.excess_return`. An allocation
        bears the name of its level, or else "level 1", "level 2" and so on.

    Examples
    --------
    >>> import perfbook as pb
    >>> b = {("US", "banks"): 0.02, ("US", "oil"): 0.06, ("UK", "oil"): 0.1}
    >>> w, W = dict(zip(b, [0.1, 0.3, 0.6])), dict(zip(b, [0.25, 0.25, 0.5]))
    >>> pb.nested_brinson(w, b, W, b).total.round(4).to_dict()
    {'level 1': 0.006, 'level 2': 0.004, 'selection': 0.0}
    """
    checker_for(NestedMethod)("method", method)
    checker_for(Linking)("linking", linking)
    tables = read_tables(
        weights=weights,
        returns=returns,
        benchmark_weights=benchmark_weights,
        benchmark_returns=benchmark_returns,
    )
    levels = _level_names(tables)
    given = read_segments(compounded=method == "geometric", **tables)
    w, r = given.weights, given.returns
    W, b = given.benchmark_weights, given.benchmark_returns
    R, B = overall(w, r), overall(W, b)
    whole_R, whole_B = _compounded("portfolio", R), _compounded("benchmark", B)

    paths = given.names.set_names(levels).to_frame(index=False)
    effects, labels = {}, {}
    above = Level(np.ones_like(w), np.ones_like(w), B + np.zeros_like(w))
    for depth, name in enumerate(levels, 1):
        codes, _ = pd.MultiIndex.from_frame(paths.iloc[:, :depth]).factorize()
        first = np.unique(codes, return_index=True)[1]
        level = _level(given, codes, depth)
        effects[name] = _pool(nested_allocation(Level(w, W, level.b), above), codes)
        labels[name] = paths.iloc[first].set_index(levels[:depth]).index
        above = level
    effects["selection"], labels["selection"] = w * (r - b), labels[levels[-1]]

    if method == "geometric":
        by_period = _geometric(effects, R, B, given)
        linked = _linked(by_period, linked_contributions)
        excess = (1 + whole_R) / (1 + whole_B) - 1
    else:
        by_period = linked = _linked(effects, _arithmetic_link(linking, R, B, given))
        excess = whole_R - whole_B
    summed = {
        k: pd.Series(e.sum(0) + 0.0, labels[k], name=k) for k, e in linked.items()
    }
    by_segment = pd.DataFrame(
        {k: e.groupby(level=0, sort=False).sum() for k, e in summed.items()}
    )
    return NestedAttribution(
        summed,
        by_segment,
        pd.DataFrame({k: e.sum(axis=1) for k, e in by_period.items()}, given.periods),
        by_segment.sum().rename("total"),
        whole_R,
        whole_B,
        excess,
    )


def _geometric(effects: Effects, R: Returns, B: Returns, given: Segments) -> Effects:
    """Each effect as a fraction of the wealth there would have been without it."""
    before = notional_returns(effects, B)
    funds = {f"notional fund before {name!r}": x for name, x in before.items()}
    _require_wealth(given, {"benchmark": B, **funds})
    _require_wealth(given, {"portfolio": R}, or_none=True)
    return {name: effect / (1 + before[name]) for name, effect in effects.items()}


def _pool(values: Returns, codes: Any) -> Returns:
    """Sums by segment. `codes` says which segment each column falls in."""
    return np.array([np.bincount(codes, row) for row in values])


def _level(given: Segments, codes: Any, depth: int) -> Level:
    """One level, from the lowest.

    Where the benchmark lacks a segment, its parts keep their own returns. That measures
    it with the portfolio's mix, even if long and short weights in it cancel.
    """

    def total(values: Returns) -> Returns:
        return _pool(values, codes)[:, codes]

    W, b = given.benchmark_weights, given.benchmark_returns
    net, gross = total(W), total(np.abs(W))
    for t, j in np.argwhere(np.abs(net) < 1e-9 * gross)[:1]:
        raise PerfbookError(
            f"The benchmark's long and short weights in {given.names[j][:depth]!r}"
            f"{given.place(t)} cancel, so it has no return to compare its parts with. "
            "Give the long and the short positions a parent each.",
            "benchmark_weights",
        )
    mean = np.divide(total(W * b), net, out=b.copy(), where=gross > 0)
    return Level(total(given.weights), net, mean)


def _level_names(tables: dict[str, pd.DataFrame]) -> list[str]:
    """The names of the levels, once each segment is known to have a full path."""
    for name, table in tables.items():
        if table.columns.nlevels < 2:
            raise PerfbookError(
                f"{name} has segments without a parent. Label each with a tuple such "
                "as ('Europe', 'Banks'), or use brinson for a single level.",
                name,
            )
        paths = table.columns.to_frame(index=False)
        for j, k in np.argwhere((paths.isna() | paths.eq("")).to_numpy())[:1]:
            lack = "parent" if k + 1 < paths.shape[1] else "parent or no name"
            raise PerfbookError(
                f"{name} has the segment {table.columns[j]!r}, which has no {lack}. "
                "Label it at every level, if need be as in ('Cash', 'Cash').",
                name,
            )
    found = {name: tuple(table.columns.names) for name, table in tables.items()}
    named = {names for names in found.values() if any(names)}
    if len(named) > 1 or len(set(map(len, found.values()))) > 1:
        raise PerfbookError(
            f"The levels differ: {found}. Give all four the same levels, in one order.",
            "weights",
        )
    names = named.pop() if named else found["weights"]
    levels = [str(name or f"level {k}") for k, name in enumerate(names, 1)]
    if len({*levels, "selection"}) <= len(levels):
        raise PerfbookError(
            f"The levels are named {levels}. Give each a name of its own, other than "
            "'selection'.",
            "weights",
        )
    return levels
