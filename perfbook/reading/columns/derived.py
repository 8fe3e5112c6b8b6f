"""The columns that restate an account's value: its opening value, and its gain."""

from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.problems import PerfbookError
from perfbook.reading.columns.jumps import Jumps, increments
from perfbook.reading.columns.shapes import (
    SMALLEST_DEPOSIT,
    Shape,
    is_repeated,
    is_round,
    median,
    named_totals,
)
from perfbook.reading.columns.vocabulary import is_called_flow, kind_of
from perfbook.reading.layouts.table import Field
from perfbook.reading.wording import TRUST, quoted


def opening_values(fields: list[Field]) -> dict[Field, str]:
    """The columns that repeat another one a row later."""
    return {
        field: f"the previous value of {quoted(other.name)}; the first goes unused"
        for field, other in permutations(fields, 2)
        if np.array_equal(field.values[1:], other.values[:-1])
        and len(set(field.values[1:])) > 2
    }


def gains(
    shapes: dict[Field, Shape],
    flows: list[Field],
    dates: pd.DatetimeIndex,
    examined: set[Field],
) -> dict[Field, str]:
    """The columns that hold all of a value's change that the other columns do not.

    It raises if that shows payments that no column has, in one of the `examined`.
    """
    named = {f for f in shapes if kind_of(f.heading) == "distribution"}
    named |= {*named_totals(shapes)}
    unlike = [f for f, s in shapes.items() if not s.wanders or s.is_wild or f in named]
    found = {}
    for value in shapes if unlike else []:
        jumps = Jumps(shapes[value].values, dates)
        highest = shapes[value].amounts.max(initial=0)
        others = [f for f in unlike if f is not value]
        sums = (
            _added_up(field, gain, [f for f in others + flows if f is not field], jumps)
            for field in others
            if shapes[field].level < highest
            for gain in _as_gains(field, jumps)
        )
        if not (fitting := [each for each in sums if each.holds]):
            continue
        # Of a gain and a flow that add up, the gain is the more erratic.
        best = max(fitting, key=lambda each: _irregularity(each.gain))
        income = [f for f in best.added if kind_of(f.heading) == "distribution"]
        found[best.field] = f"the gain of {quoted(value.name)}"
        found |= dict.fromkeys(income, f"income that stayed in {quoted(value.name)}")
        if value in examined:
            _require_every_payment(value, best, jumps, bool(flows))
    return found


class _Sum(NamedTuple):
    """A value's changes as a gain, the amounts of other columns, and a rest."""

    field: Field
    gain: PerPeriod
    added: list[Field]
    """Those of the other columns that count as they stand."""
    rest: PerPeriod

    @property
    def holds(self) -> bool:
        """Whether in most rows the rest is only rounding."""
        return median(np.abs(self.rest)) <= max(median(np.abs(self.gain)) / 200, 0.011)


def _added_up(field: Field, gain: PerPeriod, others: list[Field], jumps: Jumps) -> _Sum:
    """The others as they stand, or else each the way that leaves the least."""
    rest, added = jumps.gains - gain, []
    paid = {other: jumps.paid(other.values) for other in others}
    out = [other for other in others if kind_of(other.heading) == "withdrawal"]
    stated = (-abs(paid[other]) if other in out else paid[other] for other in others)
    whole = _Sum(field, gain, others, rest - sum(stated))
    if np.abs(whole.rest).max() < 0.05:
        return whole
    for other in sorted(others, key=lambda other: -np.abs(paid[other]).sum()):
        ways = [
            0 * rest,
            paid[other],
            -paid[other],
            jumps.paid(increments(other.values)),
        ]
        best = np.abs(rest - ways).sum(axis=1).argmin()
        rest = rest - ways[best]
        if best == 1:
            added.append(other)
    return _Sum(field, gain, added, rest)


def _require_every_payment(
    value: Field, best: _Sum, jumps: Jumps, has_flows: bool
) -> None:
    # A gain for the year to date starts again with the period's own.
    as_written = jumps.paid(best.field.values)
    rest = np.fmin(np.abs(best.rest), np.abs(best.rest + best.gain - as_written))
    is_large = rest > np.maximum(jumps.size / 200, SMALLEST_DEPOSIT)
    # A missing row leaves an uneven rest too, and so does income that is reinvested.
    is_telling = not (has_flows or np.array_equal(best.gain, as_written))
    if is_large.any() and (is_telling or is_round(best.rest[is_large].round(1))):
        first = is_large.argmax()
        raise PerfbookError(
            f"{value.quote(jumps.rows[first + 1])} has changed by "
            f"{best.rest[first]:+,.2f} more than {quoted(best.field.name)} accounts "
            "for, as if money was paid in or out. Add a column of those flows.",
            "flows",
            TRUST,
            columns=[value.name],
        )


def _as_gains(field: Field, jumps: Jumps) -> list[PerPeriod]:
    """The gain of each period, or the gain so far, unless it is like sums paid in."""
    if is_called_flow(field.heading) or not len(jumps.gains):
        return []
    ways = [field.values]
    if (field.values <= 0).any():
        ways.append(increments(field.values))
    return [
        gain
        for gain in map(jumps.paid, ways)
        if 0 < median(np.abs(gain) / jumps.size) < jumps.shape.wildest
        and not is_repeated(gain)
        and not (is_round(gain) and (gain >= 0).all())
    ]


def _irregularity(amounts: PerPeriod) -> tuple[bool, int, float]:
    spread = float(amounts.std() / np.abs(amounts).mean())
    return not is_round(amounts), int(np.count_nonzero(amounts)), spread
