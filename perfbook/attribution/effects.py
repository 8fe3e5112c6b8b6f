"""Which decisions produced the excess return: Brinson's attribution."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from perfbook._engine.aliases import PerPeriod, Returns
from perfbook._engine.inputs.options import checker_for
from perfbook._engine.inputs.segments import BySegment, Segments, read_segments
from perfbook._engine.problems import PerfbookError
from perfbook.attribution import linking as links
from perfbook.attribution.cells import CellEffects, Effects
from perfbook.attribution.client_table import client_table
from perfbook.attribution.contributions import linked_contributions

Method: TypeAlias = Literal["fachler", "hood_beebower", "geometric"]
Linking: TypeAlias = Literal["carino", "menchero", "grap", "frongello"]
Link: TypeAlias = Callable[[Returns], PerPeriod]
"""From one effect, with a row per period, to its parts that add up over the span."""


@dataclass(frozen=True, eq=False)
class Attribution:
    """The effects are `allocation`, `selection` and `interaction`, a column each."""

    by_segment: pd.DataFrame = field(repr=False)
    """Over the whole span. Its columns add up to `total`."""
    by_period: pd.DataFrame = field(repr=False)
    """After linking, so that they add up to `total`. Geometric ones compound to it."""
    unlinked: pd.DataFrame = field(repr=False)
    """Each period's own effects, which explain that period's excess return."""
    total: pd.Series[float]
    """The effects add up to `excess_return`. Geometric ones compound to it."""
    portfolio_return: float
    benchmark_return: float
    excess_return: float
    """R - B, or for the geometric method (1 + R) / (1 + B) - 1."""
    method: Method = field(repr=False)
    _make_cells: Callable[[], pd.DataFrame] = field(repr=False)
    _make_table: Callable[[], pd.DataFrame] = field(repr=False)

    @cached_property
    def by_period_and_segment(self) -> pd.DataFrame:
        """After linking, so that a segment's rows add up to its row of `by_segment`."""
        return self._make_cells()

    @cached_property
    def table(self) -> pd.DataFrame:
        """A client's table of average weights, returns, contributions and effects.

        It has a row for each segment. Every column but the returns adds up to the last
        row, "Total", which is "[Total]" if a segment has that name. A segment's return
        is compounded over the periods for which that side gave one. For the geometric
        method, `total_effect` grows selection by the total allocation, so that it adds
        up to `excess_return`. A name that starts with "=" gets a space in front, or
        `to_excel` would write it as a formula.
        """
        return self._make_table()


def overall(weights: Returns, returns: Returns) -> PerPeriod:
    """The return of all the segments together, as a column."""
    return np.einsum("ti,ti->t", weights, returns)[:, None]


def arithmetic_effects(
    w: Returns, r: Returns, W: Returns, b: Returns, method: Method
) -> Effects:
    """The effects of each segment in each period. They add up to R - B."""
    hurdle = overall(W, b) if method == "fachler" else 0
    return {
        "allocation": (w - W) * (b - hurdle),
        "selection": W * (r - b),
        "interaction": (w - W) * (r - b),
    }


def geometric_effects(w: Returns, r: Returns, W: Returns, b: Returns) -> Effects:
    """The same as ratios of wealth. Their totals compound to (1 + R) / (1 + B) - 1."""
    return {
        "allocation": (w - W) * ((1 + b) / (1 + overall(W, b)) - 1),
        "selection": w * (r - b) / (1 + overall(w, b)),
        "interaction": np.zeros_like(w),
    }


def brinson(
    weights: BySegment,
    returns: BySegment,
    benchmark_weights: BySegment,
    benchmark_returns: BySegment,
    *,
    method: Method = "fachler",
    linking: Linking = "carino",
) -> Attribution:
    """Split the excess return into allocation, selection and their interaction.

    Formula: allocation (w - W)(b - B), selection W (r - b), interaction (w - W)(r - b).
    "hood_beebower" has allocation (w - W) b. "geometric" has allocation
    (w - W)((1 + b)/(1 + B) - 1), selection w (r - b) / (1 + sum(w b)), interaction 0.
    Unit: return over the span, or over the period in `by_period`.

    Parameters
    ----------
    weights, benchmark_weights : Series, dict or DataFrame
        By segment, or with a row per period and a column per segment. They are those at
        the start of the row's period, sum to 1, and may be negative. A segment that is
        absent or NaN is not held. Beside tables of returns, a Series serves every row.
    returns, benchmark_returns : Series, dict or DataFrame
        Matched by name and by date. A side may lack the return of a segment that it
        does not hold. The other side's then stands in, so all the effect is allocation.
        A 0 there is taken as a return. Rows labelled by dates or numbers are sorted;
        other labels keep the order of `returns`.
    method : {"fachler", "hood_beebower", "geometric"}
    linking : {"carino", "menchero", "grap", "frongello"}
        How arithmetic effects are made to add up over many periods. Geometric ones need
        none; each effect's compounded total is shared among the segments by growing
        their parts with that effect's earlier periods, so the shares depend on the
        order of the periods.

    Returns
    -------
    Attribution
        With `.by_segment`, `.by_period`, `.by_period_and_segment`, `.unlinked` and
        `.total`; the span's `.portfolio_return`, `.benchmark_return` and
        `.excess_return`; and `.table`, for a client, which is ready for `to_excel`.

    Examples
    --------
    >>> import perfbook as pb
    >>> result = pb.brinson(
    ...     [0.4, 0.3, 0.3], [0.2, -0.05, 0.06], [0.4, 0.2, 0.4], [0.1, -0.04, 0.08]
    ... )
    >>> result.total.round(4).to_dict()
    {'allocation': -0.012, 'selection': 0.03, 'interaction': 0.001}
    """
    checker_for(Method)("method", method)
    checker_for(Linking)("linking", linking)
    given = read_segments(
        compounded=method == "geometric",
        weights=weights,
        returns=returns,
        benchmark_weights=benchmark_weights,
        benchmark_returns=benchmark_returns,
    )
    w, r = given.weights, given.returns
    W, b = given.benchmark_weights, given.benchmark_returns
    R, B = overall(w, r), overall(W, b)
    whole_R, whole_B = _compounded("portfolio", R), _compounded("benchmark", B)
    if method == "geometric":
        _require_wealth(
            given, {"benchmark": B, "fund with allocation alone": overall(w, b)}
        )
        _require_wealth(given, {"portfolio": R}, or_none=True)
        cells = CellEffects(given, geometric_effects)
        link: Link = linked_contributions
        by_period = unlinked = cells.by_period()
        factors = _linked(unlinked, links.growth_before)
        excess = (1 + whole_R) / (1 + whole_B) - 1
    else:
        cells = CellEffects(given, partial(arithmetic_effects, method=method))
        link = _arithmetic_link(linking, R, B, given)
        unlinked = cells.by_period()
        by_period = _linked(unlinked, link)
        # Frongello's method gives GRAP's sums, and only books them in other periods.
        scale = partial(links.grap, R=R, B=B) if linking == "frongello" else link
        factors = dict.fromkeys(unlinked, scale(np.ones_like(R)))
        excess = whole_R - whole_B
    by_segment = _table(cells.by_segment(factors), given.names)
    return Attribution(
        by_segment,
        _table(by_period, given.periods),
        _table(unlinked, given.periods),
        by_segment.sum().rename("total"),
        whole_R,
        whole_B,
        excess,
        method,
        partial(_long_table, cells, link),
        partial(client_table, given, by_segment.copy(), method == "geometric"),
    )


def _compounded(name: str, returns: Returns) -> float:
    """The return of the span, unless it is too extreme to compute with."""
    with np.errstate(over="ignore", invalid="ignore"):
        wealth = float((1 + returns).prod())
    if (returns > -1).all() and not 1e-9 < wealth < 1e100:
        raise PerfbookError(
            f"The returns of the {name} compound 1 into {wealth:.3g}, which is too "
            "extreme to attribute. If they are percentages, divide them by 100.",
            _argument(name),
        )
    return wealth - 1


def _argument(fund: str) -> str:
    return "returns" if fund == "portfolio" else "benchmark_returns"


def _arithmetic_link(how: Linking, R: Returns, B: Returns, given: Segments) -> Link:
    if len(R) == 1:
        return np.asarray
    takes_logs = how in ("carino", "menchero")
    _require_wealth(given, {"portfolio": R, "benchmark": B}, or_none=not takes_logs)
    return partial(getattr(links, how), R=R, B=B)


def _linked(effects: Effects, link: Link) -> Effects:
    return {name: link(effect) for name, effect in effects.items()}


def _require_wealth(
    given: Segments, funds: dict[str, Returns], or_none: bool = False
) -> None:
    cure = "Use an arithmetic method."
    if len(given.periods) > 1:
        cure = (
            "End the span before it, or for a loss of exactly 100% use an arithmetic "
            'method with linking="grap".'
        )
    for name, returns in funds.items():
        for t in np.flatnonzero(returns < -1 if or_none else returns <= -1)[:1]:
            raise PerfbookError(
                f"The return of the {name} is {returns[t, 0]:.1%}{given.place(t)}, "
                f"which leaves no wealth to compound. {cure}",
                _argument(name),
            )


def _table(effects: Effects, index: pd.Index[Any]) -> pd.DataFrame:
    columns = {name: e.ravel() + 0.0 for name, e in effects.items()}
    return pd.DataFrame(columns, index, copy=False)


def _long_table(cells: CellEffects, link: Link) -> pd.DataFrame:
    given = cells.given
    index = pd.MultiIndex.from_product(
        [given.periods, given.names.to_flat_index()], names=["period", "segment"]
    )
    return _table(_linked(cells.effects(), link), index)
