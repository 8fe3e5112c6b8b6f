"""Whether a column moves like a price, judged by its own numbers."""

from functools import cached_property

import numpy as np
import pandas as pd

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.inputs.dates import local_days
from perfbook._engine.inputs.frequency import Days, month_of
from perfbook._engine.inputs.suspicions import wildest_move
from perfbook.reading.columns.values import CODES
from perfbook.reading.columns.vocabulary import (
    is_called_flow,
    is_called_money_paid,
    kind_of,
    says_cents,
    stem_of,
    words,
)
from perfbook.reading.layouts.table import Field

WIDEST = 24
"""More columns are a panel of funds, in which only a name or a 0 raises a doubt."""
SMALLEST_DEPOSIT = 20
"""Smaller round steps are the ticks of a price."""
_SMALLEST_ACCOUNT = 500
_HIGHEST_PAYOUT = 0.15
"""The most of its price that a fund is likely to pay out in a year."""
_RATE_VOLATILITY = 0.015
"""How far a rate of interest may well move in a year."""


class Shape:
    """The amounts above 0 in a column, and the steps between them."""

    def __init__(self, values: PerPeriod, days: Days) -> None:
        totals = carried_on(values, days)
        if totals is not values and (np.diff(totals) > 0).mean() > 0.6:
            values = totals
        self.values, self.years = values, max(days[-1] - days[0], 1) / 365.25
        self.rows = np.flatnonzero(np.isfinite(values) & (values > 0))
        self.amounts, self.gaps = values[self.rows], np.diff(days[self.rows])
        self.moves, steps = np.diff(np.log(self.amounts)), np.diff(self.amounts)
        self.level, self.typical_move = median(self.amounts), median(np.abs(self.moves))
        self.wildest = wildest_move(days[self.rows])
        self.changes = steps[steps != 0]
        self.typical_step = median(np.abs(self.moves[steps != 0]))
        self.unchanged: float = 1 - len(self.changes) / max(len(steps), 1)
        self.rising = int((steps > 0).sum()) / max(len(self.changes), 1)
        self.turning = min(self.rising, 1 - self.rising) * (1 - self.unchanged)
        """The share of the steps that go against the usual way."""
        self.is_wild = self.typical_move > self.wildest
        first, last = self.rows[[0, -1]] if len(self.rows) else (0, -1)
        self.span = values[first : last + 1]
        self.is_sparse = len(self.rows) < 0.6 * len(self.span)

    @cached_property
    def wanders(self) -> bool:
        """Whether it goes up and down in most rows, as no sum of payments does."""
        is_full = not self.is_sparse and not (self.values <= 0).any()
        is_stepwise = not 0.1 < self.rising < 0.9 or self.unchanged >= 0.5
        is_paid = self.has_round_steps or (self.rising > 0.6 and self.has_paid_steps)
        return is_full and not is_stepwise and not is_paid

    def bounces(self) -> bool:
        """Whether it moves far and comes back, as a volume does. A price wanders."""
        is_far = self.typical_move > 1.5 * self.wildest
        return len(self.moves) >= 8 and is_far and self.comes_back

    @property
    def comes_back(self) -> bool:
        """Whether each move tends to undo the one before."""
        moves = self.moves
        return bool(moves[1:] @ moves[:-1] < -0.25 * moves @ moves)

    @property
    def is_standing(self) -> bool:
        """Whether it is one amount, or a sum that is changed now and then."""
        is_sum = median(np.abs(self.changes)) >= 1 and self.level >= SMALLEST_DEPOSIT
        is_raised = is_sum and self.unchanged >= 0.75 and median(self.gaps) > 4
        return not len(self.changes) or is_raised

    @cached_property
    def has_paid_steps(self) -> bool:
        """Whether it changes by sums that people pay: one over again, or round ones.

        A rounded value has round steps too, but they are small and go both ways.
        """
        if median(sizes := np.abs(self.changes)) < SMALLEST_DEPOSIT:
            return False
        is_large = self.typical_move > self.wildest / 2
        is_unlike_market = is_large or self.turning < 0.1 or self.unchanged >= 0.4
        return is_repeated(sizes) or (is_round(sizes) and is_unlike_market)

    @cached_property
    def has_round_steps(self) -> bool:
        """Whether it changes by fifties, like a net sum paid in, or a rounded value."""
        sizes = np.abs(self.changes)
        return len(sizes) > 2 and sizes.min() >= 50 and is_round(sizes / 5)

    @cached_property
    def is_running_total(self) -> bool:
        """Whether it keeps going one way, too long for luck and unlike interest."""
        if self.has_paid_steps:
            is_long = len(self.moves) > 5 or is_repeated(self.changes)
            return is_long and not 0.1 < self.rising < 0.8
        if len(self.changes) < 6 or self.turning > 0:
            return self.climbs
        # Interest changes from one row to the next only by its rate, and its rounding.
        period, step = self.years / len(self.values), median(np.abs(self.changes))
        by_rate = self.level * period * _RATE_VOLATILITY * period**0.5
        is_uneven = median(np.abs(np.diff(self.changes))) > max(step / 6, by_rate, 1)
        return is_uneven or (step >= 1 and self.slows)

    @property
    def climbs(self) -> bool:
        """Whether its few steps all go up, by like sums that no deposit would earn."""
        steps = np.diff(self.amounts)
        if len(steps) not in range(3, 6) or self.typical_move < self.wildest / 6:
            return False
        return bool(steps.max() < 2.5 * steps.min())

    @property
    def slows(self) -> bool:
        """Whether it starts faster than any deposit, and slows as its sum grows."""
        first, last = (abs(median(part)) for part in np.array_split(self.moves, 2))
        rate = first * len(self.moves) / self.years
        return rate > 0.1 and first > 1.1 * last

    def is_rounder_than(self, price: "Shape") -> bool:
        """Whether its steps are round, and the price's have cents."""
        return self.has_round_steps and not is_whole(price.changes)

    def may_be_total_beside(self, price: "Shape") -> bool:
        """Whether its steps are like payments, and more so than the price's own."""
        if self.wanders or self.is_sparse or len(self.moves) < 2:
            return False
        if self.is_rounder_than(price):
            return True
        is_large = len(self.moves) > 2 and median(abs(self.changes)) >= SMALLEST_DEPOSIT
        is_large &= bool(np.abs(self.moves).max() > self.wildest / 2)
        is_paid = self.has_paid_steps or self.is_running_total or is_large
        return is_paid and self._steadiness() > price._steadiness()

    def _steadiness(self) -> tuple[bool, float, float]:
        """An account's steps are those of its payments, with the market's on top."""
        is_habit = self.unchanged >= 0.5 or is_repeated(self.changes)
        spread = np.diff(self.amounts).std() if len(self.changes) else 0
        return is_habit, -self.turning, -spread


def carried_on(totals: PerPeriod, days: Days, is_yearly: bool = False) -> PerPeriod:
    """A total for the year to date, as one that runs on. Any other stays as it is.

    Its falls show in which month a year starts. Failing that, one that `is_yearly` by
    its name starts in January.
    """
    rows = np.flatnonzero(np.isfinite(totals))
    known = totals[rows]
    falls = known[1:] < known[:-1]
    is_shown = falls.any() and (known[1:] <= 0.6 * known[:-1])[falls].all()
    if not (is_yearly or (is_shown and len(rows) >= 6)):
        return totals
    months = month_of(days[rows])
    restarts = np.diff((months - (months[1:][falls][0] if is_shown else 0)) // 12) > 0
    if (falls & ~restarts).any() or restarts.mean() > 0.6 or (known < 0).any():
        if not is_yearly:
            return totals
        restarts = np.diff(months // 12) > 0
    carried = totals.copy()
    carried[rows[1:]] += np.where(restarts, known[:-1], 0).cumsum()
    return carried


def shapes_of(fields: list[Field], dates: pd.DatetimeIndex) -> dict[Field, Shape]:
    """Those of the columns that may be something else than a price."""
    if len(fields) > WIDEST:
        fields = [f for f in fields if kind_of(f.heading) or (f.values <= 0).any()]
    elif len(fields) == 1 or len(dates) == 1:
        return {}
    days = local_days(dates)
    known = (np.where(np.isin(f.values, CODES), np.nan, f.values) for f in fields)
    return {f: Shape(values, days) for f, values in zip(fields, known, strict=True)}


def named_totals(shapes: dict[Field, Shape]) -> list[Field]:
    """The columns that change, and have the name of all the money paid in so far."""
    has_value = any("value" in words(field.heading) for field in shapes)
    named = (f for f in shapes if is_called_money_paid(f.heading, has_value))
    return [field for field in named if len(shapes[field].changes)]


def are_shares(shapes: dict[Field, Shape]) -> bool:
    """Whether a short table has only uneven prices, too many or too low for an account.

    In a few rows, one share often looks like payments into another by chance.
    """
    for field, shape in shapes.items():
        is_uneven = not (is_whole(shape.amounts) or shape.has_paid_steps)
        is_full = len(shape.rows) == len(shape.values) and shape.unchanged < 0.4
        is_short = len(shape.rows) <= 8
        if kind_of(field.heading) or not (is_short and is_uneven and is_full):
            return False
    if named_totals(shapes):
        return False
    levels = [shape.level for shape in shapes.values()]
    is_low = max(levels, default=0) < _SMALLEST_ACCOUNT
    may_be_payout = any(
        shape.amounts[1:].sum() < _HIGHEST_PAYOUT * max(levels) * shape.years
        for shape in shapes.values()
    )
    return len(shapes) > 3 or (is_low and not may_be_payout)


def oddities(shapes: dict[Field, Shape]) -> dict[Field, str]:
    """The columns that do not move like prices, each with a phrase that says why."""
    found, totals = {}, named_totals(shapes)
    for field, shape in shapes.items():
        largest = max((s.level for s in shapes.values() if s is not shape), default=0)
        # "Deposits" may also be the growth of money in a bank.
        is_calm = len(shape.changes) and shape.typical_move < 0.1
        is_index = is_calm and not is_whole(shape.amounts)
        if why := _oddity(shape, largest):
            found[field] = why
        elif is_called_flow(field.heading) and len(shape.rows) and not is_index:
            found[field] = "holds sums under the name of a flow"
        elif field in totals and not shape.is_running_total:
            found[field] = "has the name of a sum paid in"
    return found


def _oddity(shape: Shape, largest: float) -> str | None:
    """`largest` is the level of the highest column beside it."""
    values, has_zeros = shape.values, (shape.values <= 0).any()
    # An account may start or end at 0, and a stray 0 is a fault in a price.
    below = max((values < 0).mean(), (shape.span <= 0).sum() / max(len(shape.span), 1))
    if has_zeros and (below > 0.1 or not len(shape.changes)):
        return "is often 0 or below"
    if len(shape.rows) == 1 or _are_scattered_sums(shape, largest):
        return "is mostly empty"
    is_rare = has_zeros or 2 * len(shape.rows) <= len(values)
    if shape.bounces() or (is_rare and shape.is_wild):
        return "jumps from one amount to another"
    is_stepwise = len(shape.moves) > 3 and shape.unchanged >= 0.5
    if is_stepwise and shape.typical_step > max(shape.wildest, 0.2):
        return "moves in a few large steps"
    return None


def _are_scattered_sums(shape: Shape, largest: float) -> bool:
    """Whether amounts between blanks are unlike the prices of a seldom traded share."""
    if not shape.is_sparse:
        return False
    if shape.typical_move > max(0.1, shape.wildest / 3):
        return True
    if shape.amounts.sum() < _HIGHEST_PAYOUT * largest * shape.years:
        return shape.unchanged > 0.2 or median(shape.gaps) > 60
    return shape.unchanged > 0.5 and is_round(shape.amounts)


def income_among(shapes: dict[Field, Shape], odd: dict[Field, str]) -> list[Field]:
    """The columns that bear out a name such as "Dividend", which a fund may have too.

    One that leaves a doubt is added to the `odd` ones.
    """
    found = []
    for field, shape in shapes.items():
        if kind_of(field.heading) != "distribution" or (field.values < 0).any():
            continue
        stem = stem_of(field.heading)
        named = (f for f in shapes if kind_of(f.heading) == "price")
        priced = [shapes[f] for f in named if stem_of(f.heading) == stem]
        others = priced or [other for other in shapes.values() if other is not shape]
        level = max((other.level for other in others), default=np.inf)
        # Those in cents may be as large as the price.
        is_large = shape.level > level / 4 and not says_cents(field.heading)
        if is_large and (stem or not shape.is_sparse):
            continue
        is_held = shape.unchanged >= 0.5 and shape.typical_step > 0.02
        if is_held and stem and not (priced or shape.is_sparse):
            odd[field] = "repeats its amounts, as a column of the last dividend does"
            continue
        if not (field in odd or priced or shape.is_sparse):
            if len(shapes) == 2 and not stem:
                odd[field] = "holds small sums under the name of a distribution"
            continue
        is_full = len(shape.rows) > 0.9 * len(field.values)
        is_high = shape.amounts[1:].sum() > _HIGHEST_PAYOUT * level * shape.years
        if is_full and (is_high or {"yield", "ttm"} & {*words(field.heading)}):
            odd[field] = "seems to hold dividends at an annual rate, not as paid"
        else:
            found.append(field)
    return found


def is_whole(values: PerPeriod) -> bool:
    """Whether no number has a fraction."""
    known = values[np.isfinite(values)]
    return bool((known == np.rint(known)).all())


def is_round(sums: PerPeriod) -> bool:
    """Whether they are all in tens."""
    return is_whole(sums.round(2) / 10)


def is_repeated(sums: PerPeriod) -> bool:
    """Whether most are one sum, or the same as the one before."""
    cents = sums.round(2)
    commonest = np.unique(cents, return_counts=True)[1].max(initial=0)
    repeats = max(commonest, np.count_nonzero(cents[1:] == cents[:-1]))
    return bool(repeats > max(len(cents) / 2, 2))


def median(values: PerPeriod | Days) -> float:
    """0 if there are none. Of a long column, a sample is as good and much quicker."""
    sample = np.sort(values[::11] if len(values) > 2000 else values)
    middle = sample[(len(sample) - 1) // 2 : len(sample) // 2 + 1]
    return float(middle.mean()) if len(middle) else 0.0
