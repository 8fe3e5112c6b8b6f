"""The sums and moments that the formulas are made of.

Each works down the rows of a 2-D array, on all columns at once, and skips NaN. A column
with no value at all gives NaN. This is the place for speed and numerical care.

Given a `Panel` with windows, they reduce every window in place of every column. A
moving window that they cannot do accurately is NaN, and is then worked out alone.
"""

from math import comb
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from perfbook._engine.aliases import ROUNDING, Mask, PerColumn, PerPeriod, Rate, Returns
from perfbook._engine.column_blocks import is_large
from perfbook._engine.inputs.cautions import warn
from perfbook._engine.inputs.tally import column_sums, dot, plus, repeats_a_column
from perfbook._engine.panel import grows, panel, tally, whole, windows_of
from perfbook._engine.sorting import ascending

CANCELLATION = 4
"""How much larger than their difference two sums may be: it costs 2 of 53 bits."""


def count(values: Returns) -> PerColumn:
    """The number of observations."""
    return tally(values).counts()


def count_if_at_least(values: Returns, fewest: float) -> PerColumn:
    """The number of observations, or NaN where there are too few."""
    n = count(values)
    return np.where(n >= fewest, n, np.nan)


def total(values: Returns) -> PerColumn:
    """The sum."""
    known = tally(values)
    # Adding 0 turns -0.0, which would flip the sign of an infinite ratio, into 0.0.
    return known.sums() + np.where(known.counts(), 0.0, np.nan)


def mean(values: Returns) -> PerColumn:
    """The arithmetic mean."""
    known = tally(values)
    return (known.sums() + 0.0) / known.counts()


def mean_excess(values: Returns, rate: Rate) -> PerColumn:
    """mean(values - rate)."""
    return total_excess(values, rate) / count(values)


def total_excess(values: Returns, rate: Rate) -> PerColumn:
    """total(values - rate). A constant rate is taken off the sum, in one step."""
    if isinstance(rate, np.ndarray) or windows_of(values):
        return total(values - rate)
    owed = count(values) * rate
    excess = total(values) - owed
    # Where the two nearly cancel, too much of what is left is their rounding error.
    if len(redo := np.flatnonzero(np.abs(excess) < np.abs(owed) / 100)):
        excess[redo] = total(values[:, redo] - rate)
    return excess


def total_shortfall(values: Returns, target: Rate, order: float) -> PerColumn:
    """The sum of max(target - value, 0)^order. Order 0 counts the shortfalls."""
    if _goes_by_groups(values, target, order):
        return _total_between(-np.inf, 0.0, values, target, order)
    return _total_power(positive_part(target - values), order)


def total_surplus(values: Returns, target: Rate, order: float) -> PerColumn:
    """The sum of max(value - target, 0)^order. Order 0 counts the surpluses."""
    if _goes_by_groups(values, target, order):
        return _total_between(0.0, np.inf, values, target, order)
    return _total_power(positive_part(values - target), order)


def _goes_by_groups(values: Returns, target: Rate, order: float) -> bool:
    return order in (1, 2) and not isinstance(target, np.ndarray) and is_large(values)


def _total_between(
    low: float, high: float, values: Returns, target: Any, order: float
) -> PerColumn:
    """The gaps are cut off at these limits, and never make one large array."""

    def of_group(some: Returns) -> PerColumn:
        gaps = plus(some, -target)
        gaps.clip(low, high, out=gaps)
        return column_sums(gaps) if order == 1 else dot(gaps, gaps)

    return np.abs(tally(values).reduce(of_group, blank=target))


def _total_power(gaps: Returns, order: float) -> PerColumn:
    if order == 2:
        return tally(gaps).squares()
    result = tally(power(gaps, order)).sums()
    if order <= 4:
        return result
    lost = (result < np.finfo(float).tiny * count(gaps)) & (largest(gaps) > 0)
    if lost.any():
        warn(
            "A partial moment of so high an order is too small for a float, so the "
            "result is NaN. Choose a lower order.",
            "order",
        )
    return np.where(lost, np.nan, result)


def largest(values: Returns) -> PerColumn:
    """The maximum."""
    if windows := windows_of(values):
        return windows.reduce(np.fmax, values)
    return np.fmax.reduce(np.asarray(values), axis=0)


def smallest(values: Returns) -> PerColumn:
    """The minimum."""
    if windows := windows_of(values):
        return windows.reduce(np.fmin, values)
    return np.fmin.reduce(np.asarray(values), axis=0)


def top(values: Returns, number: int) -> Returns:
    """The largest few of each column, in as many rows."""
    return -np.sort(-whole(values), axis=0)[:number]


def quantile(values: Returns, share: float) -> PerColumn:
    """The value `share` of the way from the smallest to the largest, by rank.

    Between two ranks it is interpolated linearly.
    """
    if windows := windows_of(values):
        return windows.quantile(values, share)
    position = _position(values, share)
    ranks = np.array([np.floor(position), np.ceil(position)], dtype=np.intp)
    below, above = ascending(values, share)[ranks, np.arange(values.shape[1])]
    between = below + (above - below) * (position % 1)
    return np.where(np.isinf(below) | (below == above), below, between)


def worst(values: Returns, share: float) -> Returns:
    """The floor((n - 1) share) + 1 lowest of each column's n values, in order.

    They are chosen by rank, so a tie with the last of them brings in no more.
    """
    k = np.floor(_position(values, share)) + 1
    lowest = ascending(values, share)[: int(k.max())]
    return only(lowest, where=np.arange(len(lowest))[:, None] < k)


def _position(values: Returns, share: float) -> PerColumn:
    """The rank of each column's quantile, from 0: (n - 1) share."""
    position = np.maximum(count(values) - 1, 0) * share
    # 1 - 0.9 is just under 0.1, and must still land on a rank when 0.1 would.
    nearest = np.rint(position)
    return np.where(np.abs(position - nearest) < 1e-9, nearest, position)


def only(values: Returns, where: Mask) -> PerPeriod:
    """The values that meet a condition, with the others missing."""
    return panel(np.where(where, values, np.nan), windows=windows_of(values))


def positive_part(values: ArrayLike) -> PerPeriod:
    """max(value, 0)."""
    if np.size(values) > 10_000:  # NumPy's clip is faster, once it gets going.
        return np.clip(values, 0.0, np.inf)
    return np.maximum(values, 0.0)


def power(values: Returns, order: float) -> PerPeriod:
    """values ** order, with 0 ** 0 = 0, so that order 0 counts what is not 0."""
    if order == 0:
        return np.abs(np.sign(values))
    if order == 3:
        return values * values * values
    if order == 4:
        return np.square(np.square(values))
    return values if order == 1 else values**order


def deviations(values: Returns) -> PerPeriod:
    """Each value minus its column's mean: exactly 0 if the column is constant."""
    centre, values = mean(values), whole(values)
    centred = values - centre
    suspects = np.flatnonzero(~(np.abs(centred[-1]) > 1e-9 + 1e-3 * np.abs(centre)))
    if len(suspects):
        # Beside tiny deviations, the rounding error of the mean itself matters.
        close, suspect = centred[:, suspects], values[:, suspects]
        close -= mean(close)
        # A fixed return that was worked out from prices varies by rounding alone.
        constant = largest(suspect) - smallest(suspect) <= ROUNDING
        centred[:, suspects] = np.where(constant, np.abs(close) * 0.0, close)
    return centred


def variance(values: Returns, ddof: int, less: Rate = 0.0) -> PerColumn:
    """The sum of squared deviations of `values - less`, over n - ddof."""
    if isinstance(less, np.ndarray):  # A constant would change no deviation.
        values = values - less
    n, _, scatter = _scatter(values)
    if len(redo := _to_redo(scatter)):
        scatter[redo] = total(deviations(values[:, redo]) ** 2)
    return scatter / np.where(n > ddof, n - ddof, np.nan)


def deviation_of_excess(values: Returns, rate: Rate, ddof: int) -> PerColumn:
    """The standard deviation of values - rate."""
    return np.sqrt(variance(values, ddof, less=rate))


def covariance(
    first: Returns, second: Returns, ddof: int, less: Rate = 0.0
) -> PerColumn:
    """The sum of products of deviations over n - ddof, with `less` taken off both.

    The two are missing in the same rows. `second` may be one column for all.
    """
    if isinstance(less, np.ndarray):
        first, second = first - less, second - less
    (n, sums, own), (_, other_sums, other) = _scatter(first), _scatter(second)
    joint = _total_product(first, second) - sums * (other_sums / n)
    joint = joint * np.sign(own * other) + 0.0  # It is NaN, or 0, if either of them is.
    if len(redo := _to_redo(joint)):
        x, y = (v[:, redo] if v.shape[1] > 1 else v for v in (first, second))
        joint[redo] = total(deviations(x) * deviations(y))
    return joint / np.where(n > ddof, n - ddof, np.nan)


def _scatter(values: Returns) -> tuple[PerColumn, PerColumn, PerColumn]:
    """The count, the sum, and the sum of squared deviations as sum(x^2) - sum(x)^2 / n.

    That form needs no array of deviations, but fails when the mean dwarfs them. The
    last result is NaN there, and where the values are constant up to rounding.
    """
    known = _about_centre(values)
    squares, sums, n = known.squares(), known.sums(), known.counts()
    scatter = squares - sums * (sums / n)
    if grows(values):
        np.copyto(scatter, 0.0, where=scatter <= n * ROUNDING**2 / 4)
    else:
        floor = squares / CANCELLATION + len(values) * ROUNDING**2
        np.copyto(scatter, np.nan, where=scatter <= floor)
    return n, sums, scatter


def _about_centre(values: Returns) -> Any:
    return tally(values).centred if grows(values) else tally(values)


def _to_redo(results: PerColumn) -> NDArray[np.intp]:
    """The columns that must be done from their deviations."""
    return np.isnan(results if results.ndim == 1 else ()).nonzero()[0]


def _total_product(first: Returns, second: Returns) -> PerColumn:
    if windows_of(first):
        return _about_centre(first).total_product(_about_centre(second))
    if first.shape == second.shape and tally(first).holes:
        other = tally(second).values
        if repeats_a_column(other):  # The zeros in the holes of `first` suffice.
            return tally(first).reduce(lambda x: dot(x, other[-len(x) :, :1]))
        return tally(first).reduce(dot, other)
    return dot(whole(first), whole(second))


def correlation(first: Returns, second: Returns) -> PerColumn:
    """The covariance over both standard deviations."""
    scale = np.sqrt(variance(first, ddof=0)) * np.sqrt(variance(second, ddof=0))
    return np.clip(covariance(first, second, ddof=0) / scale, -1, 1)


def standardized_moment(values: Returns, order: int, ddof: int) -> PerColumn:
    """The mean of z^order, with z a value's distance from the mean over the deviation.

    The order is 3 or 4.
    """
    spread = variance(values, ddof)
    if not windows_of(values):
        return mean(power(deviations(values) / np.sqrt(spread), order))
    known = _about_centre(values)
    moment, centre = 1.0, known.sums() / known.counts()
    for k in range(1, order + 1):  # Horner's rule for the mean of (x - centre)^order
        moment = comb(order, k) / known.counts() * known.sums(k) - centre * moment
    scale = spread * (np.sqrt(spread) if order == 3 else spread)
    return np.where(spread > 0, moment / scale, np.nan)
