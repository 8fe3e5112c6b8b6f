"""Whether the amounts in one column account for the jumps of a price or a value."""

import numpy as np
import pandas as pd

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.inputs.dates import local_days
from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.columns.choice import only
from perfbook.reading.columns.shapes import (
    SMALLEST_DEPOSIT,
    Shape,
    is_repeated,
    median,
)
from perfbook.reading.columns.vocabulary import counts_units, kind_of
from perfbook.reading.layouts.table import Field
from perfbook.reading.settings import Settings
from perfbook.reading.wording import TRUST, quoted

DOUBT, PROOF = 4.0, 10.0
"""The log of the odds that make a reading likely, and that settle it."""
_HIGHEST_DRIFT = 0.17
"""What a market may gain in a year, for years on end."""


class Jumps:
    """The changes from each known value to the next."""

    def __init__(self, values: PerPeriod, dates: pd.DatetimeIndex) -> None:
        rows = np.flatnonzero(np.isfinite(values) & (values >= 0))
        self.rows = rows = rows[~dates[rows].duplicated(keep="last")]
        self._ends = dates.searchsorted(dates[rows], side="right") - 1
        self.days = local_days(dates)
        self.shape = Shape(values, self.days)
        before, after = values[rows[:-1]], values[rows[1:]]
        self.gains = after - before
        """What is not yet put down to a payment."""
        size = np.maximum(before, after)
        self.size = np.where(size > 0, size, np.inf)

    def paid(self, amounts: PerPeriod) -> PerPeriod:
        """The sum of the amounts that fall to each change."""
        return np.diff(np.where(np.isfinite(amounts), amounts, 0).cumsum()[self._ends])

    def misfit(self, paid: PerPeriod) -> float:
        """The squared returns net of the payments, over those that ignore them.

        It is near 0 if the payments explain the moves, and large if the values ignore
        them. Only the changes with a payment count.
        """
        net, gross = (self.gains - paid) / self.size, self.gains / self.size
        net, gross, dust = net[paid != 0], gross[paid != 0], 1e-24
        return float((net @ net + dust) / (gross @ gross + dust))

    def evidence(self, paid: PerPeriod, rival: PerPeriod) -> float:
        """The log of the odds for one reading of the payments against another.

        Returns are taken to have fat tails, so that one crash proves little, and an
        ordinary upward drift over many periods proves nothing.
        """
        returns = ((self.gains - x) / self.size for x in (paid, rival))
        periods = len(self.gains)
        drift = _HIGHEST_DRIFT * self.shape.years / periods if periods >= 12 else 0
        own, other = (r - np.clip(median(r), 0, drift) for r in returns)
        usual = min(median(np.abs(own)), median(np.abs(other)))
        scale = max(usual, self.shape.wildest / 20)
        surprise = np.log1p((other / scale) ** 2) - np.log1p((own / scale) ** 2)
        return 1.5 * float(surprise.sum())

    def ways(self, shape: Shape, is_odd: bool) -> list[PerPeriod]:
        """What a column may say was paid in: its amounts or its increments."""
        ways = []
        is_fixed = not len(shape.changes) and shape.level >= SMALLEST_DEPOSIT
        is_scattered = shape.is_sparse and len(shape.rows) > 3
        if is_odd or is_fixed or is_scattered or (shape.values <= 0).any():
            ways += [shape.values, -shape.values]
        if shape.may_be_total_beside(self.shape):
            ways.append(increments(shape.values))
            if is_odd:
                ways.append(-ways[-1])
        return [self.paid(amounts) for amounts in ways]

    def matches(self, ways: dict[Field, list[PerPeriod]]) -> dict[Field, PerPeriod]:
        """The columns that match the jumps, each as money paid in.

        Each match is taken out of the gains, so two records of one payment count once.
        """
        found, left = {}, [(field, paid) for field in ways for paid in ways[field]]
        while fitting := [way for way in left if self._fits(way[1])]:
            field, paid = min(fitting, key=lambda way: abs(self.gains - way[1]).sum())
            found[field], self.gains = paid, self.gains - paid
            left = [way for way in left if way[0] is not field]
        return found

    def _fits(self, paid: PerPeriod) -> bool:
        return self.misfit(paid) < (0.25 if np.count_nonzero(paid) < 12 else 0.8)

    def odds(self, amounts: PerPeriod) -> float:
        """The log of the odds that the changes hold these amounts."""
        paid = self.paid(amounts)
        return self.evidence(paid, np.zeros_like(paid))


def doubts(shapes: dict[Field, Shape], dates: pd.DatetimeIndex) -> dict[Field, str]:
    """The columns that could be prices, or payments into a value beside them.

    Such a column is a price if the moves of every value deny the payments. Only a
    price at par has the benefit of the doubt.
    """
    found, accounts = {}, set()
    for field, shape in shapes.items():
        values = [f for f in shapes if f is not field and len(shapes[f].changes)]
        ways, least = [shape.values, -shape.values], -DOUBT
        is_rounder = any(shape.is_rounder_than(shapes[f]) for f in values)
        if shape.is_running_total or is_rounder:
            why, ways = "moves like a running total", [increments(shape.values)]
            if (shape.values == 0).any() or is_repeated(shape.changes):
                ways.append(-ways[0])
            values = [f for f in values if shape.may_be_total_beside(shapes[f])]
        elif shape.is_standing:
            why = "is much the same amount each time"
            if _is_at_par(shape, [shapes[f] for f in values]):
                ways, least = [shape.values], DOUBT / 2
        elif shape.typical_move > shape.wildest / 2 and len(shape.moves) > 2:
            why = "jumps from one amount to another"
            # A wild share wanders, which takes some rows to show, and more to prove.
            if len(shape.moves) >= 8 and not shape.comes_back:
                ways, least = [shape.values], 0 if len(shape.moves) < 24 else np.inf
        else:
            continue
        for value in values:
            if max(map(Jumps(shapes[value].values, dates).odds, ways)) > least:
                found[field] = why
                accounts.add(value)
    return {field: why for field, why in found.items() if field not in accounts}


def _is_at_par(constant: Shape, others: list[Shape]) -> bool:
    """Whether it is 1, and stands among several prices or is under 1% a year of one."""
    a_year = len(constant.rows) / constant.years
    is_lone = len(others) == 1 and others[0].level < 100 * a_year
    return constant.level == 1 and not is_lone


def require_no_split(price: Field, shapes: dict[Field, Shape]) -> None:
    """Raise if a column shows a split in the price."""
    name = quoted(price.name)
    for field in (f for f in shapes if f is not price and not shapes[f].wanders):
        if _is_split(price.values, field.values):
            cause = (
                f"{name} is divided by the ratio in {quoted(field.name)}, as at a "
                "split, which is no loss. Export adjusted prices."
            )
            raise PerfbookError(cause, "source", TRUST, columns=[price.name])


def require_one_share(
    price: Field, shapes: dict[Field, Shape], settings: Settings
) -> None:
    """Raise if a column shows a change in the units held."""
    name, others = quoted(price.name), [field for field in shapes if field is not price]
    for count in (field for field in others if abs(shapes[field].moves).sum() > 0.05):
        cause = "so a purchase would count as a gain."
        with np.errstate(all="ignore"):
            each = price.values / count.values
        for unit in [] if shapes[count].wanders else others:
            if (
                np.isclose(unit.values, each, 1e-3, 0).mean() > 0.9
                and shapes[unit].wanders
            ):
                cause = (
                    f"{name} is {quoted(unit.name)} times {quoted(count.name)}, {cause}"
                )
                hint = Hint("For the return of one unit", only([unit], settings))
                raise PerfbookError(cause, "columns", hint, TRUST, columns=[price.name])
        is_holding = counts_units(count.heading) and kind_of(price.heading) != "price"
        if is_holding and _movement(each) < 0.8 * _movement(price.values):
            cause = (
                f"{name} grows with {quoted(count.name)}, {cause} Add a column of the "
                "one over the other, and choose it."
            )
            raise PerfbookError(cause, "source", TRUST, columns=[price.name])


def _movement(prices: PerPeriod) -> float:
    """The sum of the squared log returns."""
    moves = np.diff(np.log(prices[np.isfinite(prices) & (prices > 0)]))
    return float(moves @ moves)


def _is_split(prices: PerPeriod, ratios: PerPeriod) -> bool:
    """Whether the price is divided by each of a few ratios that are not 0 or near 1."""
    moves = np.diff(np.log(pd.Series(prices).where(prices > 0).ffill()))
    logs = np.log(np.where(ratios > 0, ratios, 1))[1:]
    rows = np.flatnonzero(np.abs(logs) > 0.2)
    are_few = 0 < len(rows) <= 1 + len(logs) / 20
    return are_few and bool((np.abs(moves[rows] / logs[rows] + 1) < 0.2).all())


def increments(totals: PerPeriod) -> PerPeriod:
    """The amounts whose running total this is. The first row has none."""
    filled = pd.Series(totals).ffill().fillna(0).to_numpy()
    return np.diff(filled, prepend=filled[0])
