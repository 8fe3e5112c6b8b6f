"""Follow each position from date to date, and refuse a history that has holes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perfbook._engine.aliases import PerColumn, PerPeriod
from perfbook._engine.inputs.cautions import warn
from perfbook._engine.inputs.dates import describe
from perfbook._engine.inputs.position_rows import Coded, PositionRows, in_order
from perfbook._engine.inputs.suspicions import refuse_unless_trusted
from perfbook._engine.problems import PerfbookError

Places: TypeAlias = NDArray[np.signedinteger[Any]]
Flags: TypeAlias = NDArray[np.bool_]

NOISE = 1e-12
"""A sum that is this small beside its terms is rounding error."""


@dataclass(frozen=True)
class Positions:
    """An entry for each of the caller's rows, for the period that ends on its date."""

    opening: PerColumn
    closing: PerColumn
    flow: PerColumn
    cell: Places
    """The entry's place in a flattened table of periods by segments, or just past its
    end if the row is of the first date, or was neither held nor traded."""
    periods: pd.Index[Any]
    segments: pd.Index[Any]

    def by_segment(self, amounts: Any) -> PerPeriod:
        """Add up an amount for each entry, into a table of periods by segments."""
        shape = len(self.periods), len(self.segments)
        sums = np.bincount(self.cell, amounts, shape[0] * shape[1] + 1)
        return np.asarray(sums[:-1], dtype=float).reshape(shape)


def without_noise(gain: PerColumn, flow: PerColumn) -> PerColumn:
    """The same array, with 0 for a gain that is only the rounding error of its flow."""
    traded = np.flatnonzero(flow)
    gain[traded[np.abs(gain[traded]) <= NOISE * np.abs(flow[traded])]] = 0
    return gain


def read_positions(positions: object, by: Hashable | Sequence[Hashable]) -> Positions:
    history = _History(PositionRows(positions))
    history.require_no_total_row()
    history.require_flows_at_both_ends()
    history.require_sign_of_flows()
    history.require_money()

    active = history.was_held | history.held | history.traded
    active &= history.dates.codes > 0
    segments = _segments(history, by, active)
    periods, width = history.dates.labels[1:], len(segments.labels)
    cell = np.multiply(history.dates.codes - 1, width, dtype=np.intp)
    cell += segments.codes
    cell[~active] = len(periods) * width
    flow = _with_zeros(history.flow, np.isnan(history.flow))
    return Positions(
        history.opening, history.value, flow, cell, periods, segments.labels
    )


def _with_zeros(amounts: PerColumn, where: Flags) -> PerColumn:
    """A copy only if anything changes."""
    return np.where(where, 0, amounts) if where.any() else amounts


class _History:
    """Each row, beside the row of the same security on the date before.

    With millions of rows, most of the time goes on getting memory. So this works with
    flags and 32-bit row numbers, and makes few new arrays of floats.
    """

    def __init__(self, rows: PositionRows) -> None:
        self.rows = rows
        self.dates, self.securities = rows.dates(), rows.names("security")
        for name, column in (("date", self.dates), ("security", self.securities)):
            for row in np.flatnonzero(column.codes < 0)[:1]:
                rows.refuse(row, f"has no {name}. Fill it in, or drop the row.")
        if len(self.dates.labels) < 2:
            raise PerfbookError(
                "positions has fewer than two dates. A period needs the values at its "
                "start and at its end.",
                "positions",
            )
        value, self.flow = rows.amounts("value"), rows.flows()
        """NaN where the flow is blank."""
        self.traded = (self.flow > 0) | (self.flow < 0)
        blank = np.isnan(value)
        for row in np.flatnonzero(blank & self.traded)[:1]:
            rows.refuse(row, "has a flow and no value. Write 0 if it was sold out.")
        dust = NOISE * max(np.nanmax(value, initial=0), -np.nanmin(value, initial=0))
        self.held = (value > dust) | (value < -dust)
        self.value = _with_zeros(value, ~self.held & (value != 0))
        self.previous, self.is_followed = self._neighbours(blank)
        """The row of the date before or -1, and whether the next date has a value."""
        self.opening = self.value[self.previous]
        self.opening[self.previous < 0] = 0
        self.was_held = self.opening != 0

    def _neighbours(self, blank: Flags) -> tuple[Places, Flags]:
        width = len(self.securities.labels)
        size = (len(self.dates.labels) + 2) * width
        narrow = np.int32 if size < 2**31 else np.int64
        numbers = np.arange(len(blank), dtype=narrow)
        # Three views of one table of dates by securities, each a date after the last.
        before: Places = np.full(size, -1, narrow)
        row_at, after = before[width:], before[2 * width :]
        place = np.multiply(self.dates.codes, width, dtype=narrow)
        place += self.securities.codes
        row_at[place] = numbers
        for row in np.flatnonzero(row_at[place] != numbers)[:1]:
            self.rows.refuse(
                row_at[place[row]],
                "is a duplicate: an earlier row has the same date and security. Drop "
                "one, or if they are two lots, add them up.",
            )
        row_at[place[blank]] = -1
        return before[place], (after >= 0)[place]

    def require_no_total_row(self) -> None:
        """A line that adds up the others would halve every weight."""
        for code, name in enumerate(self.securities.labels):
            if "total" not in str(name).casefold():
                continue
            own = self.securities.codes == code
            if own.any() and np.isclose(self.value[own].sum(), self.value[~own].sum()):
                refuse_unless_trusted(
                    f"{self.rows.locate(int(own.argmax()))} seems to be the total of "
                    "the other rows. Drop the totals.",
                    "positions",
                )

    def require_flows_at_both_ends(self) -> None:
        """Value comes from nothing, or goes to nothing, only if the rows say so."""
        when, dates, held = self.dates.codes, self.dates.labels, self.held
        lost = held & ~self.is_followed & (when < len(dates) - 1)
        for row in np.flatnonzero(lost)[:1]:
            self._refuse_missing_row(row)

        untraded = ~self.traded & (when > 0)
        appears = untraded & held & ~self.was_held
        vanishes = untraded & ~held & self.was_held
        unstated = np.isnan(self.flow)
        for row in np.flatnonzero(appears & (unstated | (self.previous < 0)))[:1]:
            self.rows.refuse(
                row,
                "appears with no flow. Give what was paid for it as its flow. If it "
                "cost nothing, as a future or a spin-off does, write a flow of 0, and "
                "add a row with a value of 0 on the date before.",
            )
        for row in np.flatnonzero(vanishes & unstated)[:1]:
            self.rows.refuse(
                row,
                "vanishes with no flow. Give the proceeds of its sale as a negative "
                "flow, or write a flow of 0 if it became worthless.",
            )
        for row in np.flatnonzero(appears | vanishes)[:1]:
            warn(
                f"{self.rows.locate(row)} goes from {self.opening[row]:,g} to "
                f"{self.value[row]:,g} with a flow of 0, so all of that counts as a "
                "gain or loss. If it was traded, give the flow.",
                "positions",
            )

    def _refuse_missing_row(self, row: int) -> None:
        when, security = self.dates.codes, self.securities.codes
        missing = describe(self.dates.labels[when[row] + 1])
        later = (security == security[row]) & (when > when[row]) & self.held
        if later.any():
            cause = f"has no value on {missing}, but is held again later. Give it one"
        else:
            cause = f"vanishes on {missing} with no flow. Give it a value"
        self.rows.refuse(
            row,
            f"{cause} for that date. If it was sold, that is a row with a value of 0 "
            "and the proceeds as a negative flow.",
        )

    def require_sign_of_flows(self) -> None:
        """Many exports give the cash that a trade brought in, which is the opposite."""
        ends = self.traded & (self.held != self.was_held) & (self.dates.codes > 0)
        change = self.value[ends] - self.opening[ends]
        opposed = np.abs(change + self.flow[ends]) < 0.5 * np.abs(change)
        if opposed.sum() > len(change) / 2:
            row = np.flatnonzero(ends)[opposed][0]
            refuse_unless_trusted(
                f"{self.rows.locate(row)} goes from {self.opening[row]:,g} to "
                f"{self.value[row]:,g} with a flow of {self.flow[row]:,g}. The flows "
                "seem to have the wrong sign: a purchase is positive, and a sale or a "
                "dividend negative.",
                "positions",
            )

    def require_money(self) -> None:
        """Each period must open with a total to earn a return on."""
        when, short = self.dates.codes, self.value < 0
        total = np.bincount(when, self.value)
        gross = total - 2 * np.bincount(when[short], self.value[short], len(total))
        for t in np.flatnonzero(total[:-1] <= NOISE * gross[:-1])[:1]:
            self.rows.refuse(
                int(np.argmax(self.dates.codes == t)),
                f"and the others of its date have a total of {total[t].round(6):,g}, "
                "so the next period has no return. Include the cash and collateral, or "
                "take the spans before and after this date one at a time.",
            )


def _segments(history: _History, by: Any, active: Flags) -> Coded:
    """The segment of each active row: the class that it opened the period in."""
    names = list(by) if isinstance(by, list | tuple) else [by]
    if not names:
        raise PerfbookError("by is empty. Name a column, such as 'security'.", "by")
    rows, was_held = history.rows, history.was_held
    columns = [rows.names(name, "by") for name in names]
    needed = history.held | (active & ~was_held)
    for name, column in zip(names, columns, strict=True):
        for row in np.flatnonzero(needed & (column.codes < 0))[:1]:
            rows.refuse(row, f"has no {name}. Give it one, if need be 'Other'.", "by")

    codes, labels = _paths(columns) if names[1:] else columns[0]
    codes = np.where(was_held, codes[history.previous], codes)
    used = np.zeros(len(labels), dtype=bool)
    used[codes[active]] = True
    return Coded((used.cumsum(dtype=np.int32) - 1)[codes], labels[used])


def _paths(columns: list[Coded]) -> Coded:
    """Several columns as one, under a MultiIndex. A blank counts as the first label."""
    sizes = [len(column.labels) for column in columns]
    paths = np.ravel_multi_index([column.codes for column in columns], sizes, "clip")
    numbers, distinct = pd.factorize(paths)
    codes, found = in_order(numbers, pd.Index(distinct))
    parts = np.unravel_index(found, sizes)
    levels = [column.labels[part] for column, part in zip(columns, parts, strict=True)]
    return Coded(codes, pd.MultiIndex.from_arrays(levels))
