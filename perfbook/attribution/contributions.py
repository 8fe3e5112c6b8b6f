"""What each security or class added to an account's return, from its positions."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perfbook._engine.aliases import PerColumn, PerPeriod, Returns
from perfbook._engine.inputs.cautions import warn
from perfbook._engine.inputs.dates import describe
from perfbook._engine.inputs.positions import Positions, read_positions, without_noise
from perfbook._engine.inputs.segments import spare_name
from perfbook.attribution.linking import growth_before

Cells: TypeAlias = tuple[NDArray[np.intp], ...]
"""The rows and the columns of some cells in a table of periods by segments."""

_NO_CAPITAL = (
    "has a gain or loss with no capital to account for it, as after a day trade or a "
    "late dividend. Its weight and return assume a position of average size, or as "
    "large as the gain. To avoid that, use wider classes."
)
_TWO_SIDED = (
    "has longs and shorts that leave too little to measure a return on. Its weight and "
    "return use the larger side. To avoid that, give the shorts a class of their own."
)
_SLIGHT = 0.01
"""A return below this is left on the opening value, however much was bought. That
spares cash, which a sale or a deposit often multiplies."""


@dataclass(frozen=True, eq=False)
class Contribution:
    """The tables have a row per period, under its last date, and a column per segment.

    In every cell, weight times return is the contribution.
    """

    weights: pd.DataFrame = field(repr=False)
    """Opening values over their total, so each row sums to 1. A segment that was
    mostly bought within the period adds that cost, which "Funding" then offsets."""
    returns: pd.DataFrame = field(repr=False)
    """NaN where the weight is 0. "Funding" earns 0."""
    contributions: pd.DataFrame = field(repr=False)
    """Each row adds up to `portfolio`."""
    portfolio: pd.Series[float] = field(repr=False)
    """The time-weighted return of each period."""
    linked: pd.Series[float]
    """By segment, over the whole span. They add up to the cumulative return."""


def contribution(
    positions: pd.DataFrame, *, by: Hashable | Sequence[Hashable] = "security"
) -> Contribution:
    """Split an account's time-weighted return among its securities, or their classes.

    Formula: (V_t - F_t - V_(t-1)) of the segment, over V_(t-1) of the account. Linking
    multiplies that by the account's growth before the period, and adds up the periods.
    Unit: return over the period, or over the span in `linked`.

    Parameters
    ----------
    positions : DataFrame
        A row for each date and security, cash included, in any order. Its columns are
        `date`, `security`, `value` (negative for a short), optionally `flow`, and any
        classifications. A flow is purchases less sales and income paid out, since the
        date before, and counts at the end of the period. Cash has the opposite flows,
        and the client's. An absent row is a position not held, so one that is sold out
        needs a last row with a value of 0. The first date gives only opening values.
    by : str or list of str
        The column that names the segments, or several for `nested_brinson`. A security
        that changes class spends each period in the class that it had at the start.

    Returns
    -------
    Contribution
        With `.weights` and `.returns`, which go straight into `brinson`, and
        `.contributions`, `.portfolio` and `.linked`. Where a segment's opening value
        cannot carry its gain, its weight and return use the money at work instead. That
        includes the cost of purchases, if they more than tripled the segment and the
        gain passes 1% of the opening value. With a warning, it is the larger side of
        longs and shorts that cancel, or an average position for a day trade. That
        changes no contribution, and no sum of all the effects.

    Examples
    --------
    >>> import pandas as pd
    >>> import perfbook as pb
    >>> positions = pd.DataFrame(
    ...     [
    ...         ("2024-01-31", "Oil", 600, 0),
    ...         ("2024-01-31", "Cash", 400, 0),
    ...         ("2024-02-29", "Oil", 630, 0),
    ...         ("2024-02-29", "Bank", 190, 200),
    ...         ("2024-02-29", "Cash", 200, -200),
    ...     ],
    ...     columns=["date", "security", "value", "flow"],
    ... )
    >>> pb.contribution(positions).linked.round(4).to_dict()
    {'Bank': -0.01, 'Cash': 0.0, 'Oil': 0.03}
    """
    held = read_positions(positions, by)
    opening, gain = held.by_segment(held.opening), held.by_segment(gains(held))
    total = opening.sum(axis=1, keepdims=True)

    cells, at_work = _capital_at_work(held, opening, gain)
    periods, segments = held.periods, held.segments
    del held  # It is as large as the results.
    funding = np.zeros_like(total)
    np.add.at(funding[:, 0], cells[0], opening[cells] - at_work)
    capital, names = opening, segments
    capital[cells] = at_work
    if funding.any():
        capital, names = np.hstack([capital, funding]), _with_funding(names)

    # The tables can be large, so each is divided in place.
    returns = np.zeros_like(capital)
    returns[:, : len(segments)] = gain
    np.divide(returns, capital, out=returns, where=(returns != 0) & (capital != 0))
    returns[capital == 0] = np.nan
    weights = np.divide(capital, total, out=capital)
    contributions = np.divide(gain, total, out=gain)

    linked = linked_contributions(contributions).sum(axis=0)
    return Contribution(
        pd.DataFrame(weights, periods, names, copy=False),
        pd.DataFrame(returns, periods, names, copy=False),
        pd.DataFrame(contributions, periods, segments, copy=False),
        pd.Series(contributions.sum(axis=1), periods, name="portfolio"),
        pd.Series(linked, segments, name="linked"),
    )


def gains(held: Positions) -> PerColumn:
    """The change in each position's value that its flow does not explain."""
    return without_noise(held.closing - held.flow - held.opening, held.flow)


def linked_contributions(contributions: Returns) -> PerPeriod:
    """Each as a share of the first wealth, so that all add up to the span's return."""
    total = contributions.sum(axis=1, keepdims=True)
    return contributions * growth_before(total)


def _capital_at_work(
    held: Positions, opening: PerPeriod, gain: PerPeriod
) -> tuple[Cells, PerColumn]:
    """The cells whose opening value may not carry their gain, and the sum that does."""
    cells = _doubtful_cells(held, opening, gain)
    opening, gain = opening[cells], gain[cells]
    longs, shorts = _sides_after_purchases(held, cells)
    larger = np.where(longs >= -shorts, longs, shorts)
    two_sided = longs * shorts != 0
    # A segment can really double, but cannot lose more than all that it had.
    doubled = (gain * opening > 0) & (np.abs(larger) < 2 * np.abs(opening))
    too_small = (np.abs(gain) > np.abs(opening)) & ~doubled
    # Trades in mid-period that triple a segment would double its apparent return.
    dwarfed = (np.abs(larger) > 3 * np.abs(opening)) & ~two_sided
    replaced = too_small | dwarfed
    unknown = replaced & (np.abs(gain) > np.abs(larger)) & (gain * larger <= 0)

    capital = np.where(replaced, larger, opening)
    if unknown.any():
        assumed = np.maximum(_average_position(held)[cells[0]], np.abs(gain))
        capital = np.where(unknown, assumed, capital)
    _warn_at_first(held, cells, unknown, _NO_CAPITAL)
    _warn_at_first(held, cells, replaced & ~unknown & two_sided, _TWO_SIDED)
    return cells, capital


def _doubtful_cells(held: Positions, opening: PerPeriod, gain: PerPeriod) -> Cells:
    """Those with a return beyond 100%, or with a trade and more than a slight one."""
    traded = held.cell[held.flow != 0]
    limit = np.abs(opening)
    limit.flat[traded[traded < limit.size]] *= _SLIGHT
    return np.nonzero((gain > limit) | (gain < np.negative(limit, out=limit)))


def _sides_after_purchases(
    held: Positions, cells: Cells
) -> tuple[PerColumn, PerColumn]:
    """Each cell's longs and shorts, had all additions been made at the opening."""
    wanted = cells[0] * len(held.segments) + cells[1]
    is_wanted = np.zeros(len(held.periods) * len(held.segments) + 1, dtype=bool)
    is_wanted[wanted] = True
    inside = is_wanted[held.cell]
    opening, flow = held.opening[inside], held.flow[inside]
    added = opening + np.where(flow * held.closing[inside] > 0, flow, 0)
    stake = np.where(np.abs(added) > np.abs(opening), added, opening)
    place = np.searchsorted(wanted, held.cell[inside])
    longs = np.bincount(place, np.maximum(stake, 0), len(wanted))
    shorts = np.bincount(place, np.minimum(stake, 0), len(wanted))
    return longs.astype(float), shorts.astype(float)


def _average_position(held: Positions) -> PerColumn:
    """The mean size of the positions that open each period."""
    gross = held.by_segment(np.abs(held.opening)).sum(axis=1)
    return gross / held.by_segment(held.opening != 0).sum(axis=1)


def _warn_at_first(held: Positions, cells: Cells, where: Any, cause: str) -> None:
    for t, j in np.transpose(cells)[where][:1]:
        warn(
            f"In the period to {describe(held.periods[t])}, "
            f"{held.segments.tolist()[j]!r} {cause} The contributions are exact.",
            "by",
        )


def _with_funding(segments: pd.Index[Any]) -> pd.Index[Any]:
    name = spare_name("Funding", segments)
    label = name if segments.nlevels == 1 else (name,) * segments.nlevels
    return pd.Index([*segments, label]).set_names(segments.names)
