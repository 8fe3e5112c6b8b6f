"""An account's dated values, and the money that moved in and out."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.inputs.cautions import warn
from perfbook._engine.inputs.columns import read_columns
from perfbook._engine.inputs.dates import date, describe, find_dates, local_days
from perfbook._engine.inputs.frequency import Days
from perfbook._engine.problems import PerfbookError

Amounts: TypeAlias = "pd.Series[Any] | pd.DataFrame | Mapping[Any, float]"
"""Sums of money by date, in one column."""

ROUNDING = 1e-12
"""A difference of sums of money that is this small beside them is 0."""

REMAINDER = 0.05
"""Up to this share of a closed account, what follows is a late dividend or fee."""


@dataclass(frozen=True)
class Account:
    """Values and flows, each on days counted from 1970 in rising order.

    The flows are net for each day, and the deposits are the money paid in, before any
    netting. Both leave out the first day's, which is in the first value already.
    """

    value_days: Days
    values: PerPeriod
    flow_days: Days
    flows: PerPeriod
    deposit_days: Days
    deposits: PerPeriod

    @cached_property
    def span(self) -> tuple[int, int]:
        """The day of the first money, and that of the last."""
        first = self.value_days[0]
        if len(self.flows):
            before = self.values[self.value_days < self.flow_days[0]]
            first = first if before.any() else self.flow_days[0]
        return int(first), self._closing_day()

    @property
    def days(self) -> int:
        """The length of the span."""
        return self.span[1] - self.span[0]

    def share_left(self, days: Days) -> PerPeriod:
        """For each day, the share of the span that comes after it."""
        return (self.span[1] - days) / self.days

    def _closing_day(self) -> int:
        """The day of the withdrawal that leaves only a remainder, or else the last."""
        sizes = np.abs(self.flows)
        later = np.r_[sizes[:0:-1].cumsum()[::-1], 0]
        for j in np.flatnonzero(later <= -REMAINDER * self.flows):
            since = np.abs(self.values[self.value_days >= self.flow_days[j]])
            emptied = since.min() == 0 and since.max() <= REMAINDER * sizes[j]
            refilled = self.values[-1] > 0 and (self.flows[j:] > 0).any()
            if emptied and not refilled:
                return int(self.flow_days[j])
        return int(self.value_days[-1])

    def by_value(self, days: Days, amounts: PerPeriod) -> PerPeriod:
        """The flows or the deposits, with an entry for the day of each value."""
        if len(unvalued := np.setdiff1d(days, self.value_days)):
            raise PerfbookError(
                f"flows has a flow on {date(unvalued[0])}, and values has no value on "
                "that day. A time-weighted return needs one at every flow: add it (0 "
                "if the account is empty), or use modified_dietz, which does without.",
                "values",
            )
        spread = np.zeros(len(self.values))
        spread[np.searchsorted(self.value_days, days)] = amounts
        return spread


def read_account(values: object, flows: object) -> Account:
    """Check both arguments. A missing value is a day without a valuation."""
    given = read_columns("values", _as_series(values))
    given.require_one()
    dates = given.require_dates("a return with flows")
    days, amounts = dates.days, given.sorted_values()
    known = ~np.isnan(amounts[:, 0])
    days, amounts = days[known], amounts[known, 0]
    if len(twice := days[1:][np.diff(days) == 0]):
        raise PerfbookError(
            f"values has several values on {date(twice[0])}. Keep only the last.",
            "values",
        )
    if len(days) < 2:
        raise PerfbookError(
            "values needs at least two values: the first and the last.", "values"
        )
    flow_days, net, paid_in = net_by_day(_as_series(flows), dates.stamps.tz)
    _require_inside(flow_days, days, amounts[-1])
    first_flow = net[flow_days == days[0]].sum()
    if amounts[0] == 0 and first_flow > 0:  # the 0 can only be from before the deposit
        amounts = np.r_[first_flow, amounts[1:]]
    moved, paid = ((flow_days > days[0]) & (x != 0) for x in (net, paid_in))
    account = Account(
        days, amounts, flow_days[moved], net[moved], flow_days[paid], paid_in[paid]
    )
    _check_first_flow(account, first_flow)
    return account


def _require_inside(flow_days: Days, days: Days, last_value: float) -> None:
    if not len(outside := flow_days[(flow_days < days[0]) | (flow_days > days[-1])]):
        return
    cure = "Leave it out, or add the values that cover it."
    if outside[0] < days[0]:
        cure = (
            "If it opened the account, give it as that day's value too. To start at "
            "the first value, leave it out."
        )
    elif outside[0] > days[-1] and last_value == 0:
        cure = (
            "If it is a dividend or a fee that followed the sale, add a value of 0 on "
            "its day, so that it counts. Otherwise leave it out."
        )
    raise PerfbookError(
        f"flows has a flow on {date(outside[0])}, outside the span of values, "
        f"which is {date(days[0])} to {date(days[-1])}. {cure}",
        "flows",
    )


def _check_first_flow(account: Account, flow: float) -> None:
    """Raise if the first value does not seem to come after the first day's flow."""
    (first, second), days = account.values[:2], account.value_days[:2]
    if flow == 0 or first < 0 or abs(first - flow) <= ROUNDING * first:
        return
    gain = second - first - account.flows[account.flow_days <= days[1]].sum()
    # Half the value in a year, or a seventh in a month, is a rare move for a market.
    rare = abs(flow) > first / 2 * np.sqrt((days[1] - days[0]) / 365)
    opening = f"values starts at {first:g} on {date(days[0])}"
    if first > 0 and abs(first + flow) <= ROUNDING * first:
        raise PerfbookError(
            f"{opening}, and that day's flow is {flow:g}, as in a spreadsheet's XIRR. "
            "Here money paid in is positive: change the sign of every flow. If half "
            "of the account was taken out on that day, leave that flow out.",
            "flows",
        )
    if first < flow:
        raise PerfbookError(
            f"{opening}, which is less than the {flow:g} paid in on that day. If that "
            "value is from before the deposit, add the deposit to it. If the "
            "difference was lost on that day, start values a day earlier to count it, "
            "or leave that flow out to start after it.",
            "values",
        )
    if not account.values.any() and not len(account.flows):
        warn(
            f"{opening}, after that day's withdrawal, and the account stays empty. To "
            "measure the time before the withdrawal, start values earlier.",
            "values",
        )
    elif rare and abs(gain - flow) < abs(flow) / 4:
        raise PerfbookError(
            f"{opening}, and the gain to the next value, {gain:g}, is close to the "
            f"first day's flow of {flow:g}. A value comes after its day's flow: if "
            f"this one is from before it, make it {first + flow:g}. If it is right, "
            "leave that flow out, since it is not counted.",
            "values",
        )


def require_money(account: Account) -> None:
    """Raise unless all that the account holds or pays out can have come from somewhere.

    A time-weighted return has a stricter test of its own, stretch by stretch.
    """
    _refuse_payment_from_nothing(account)
    if account.values[0] != 0:
        return
    start = date(account.value_days[0])
    deposits = account.flow_days[account.flows > 0]
    if not len(deposits) or deposits[0] == account.value_days[-1]:
        raise PerfbookError(
            f"values starts at 0 on {start}, and nothing is paid in before the last "
            "day, so no money is invested. Add the missing deposit, or use a span in "
            "which the account held something.",
            "flows",
        )
    if account.values[account.value_days < deposits[0]].any():
        raise PerfbookError(
            f"values starts at 0 on {start}, and has money before the first deposit, "
            f"on {date(deposits[0])}. Add the missing deposit, or start values later.",
            "flows",
        )


def _refuse_payment_from_nothing(account: Account) -> None:
    """A small payment after a sale or a write-off is a late dividend, and passes."""
    valued = np.searchsorted(account.value_days, account.flow_days) - 1
    for j in np.flatnonzero((account.flows < 0) & (account.values[valued] == 0)):
        emptied, day = account.value_days[valued[j]], account.flow_days[j]
        if ((account.deposit_days > emptied) & (account.deposit_days <= day)).any():
            continue
        earlier = np.r_[account.values[: valued[j] + 1], account.flows[:j]]
        if -account.flows[j] > REMAINDER * np.abs(earlier).max():
            raise PerfbookError(
                f"flows takes {-account.flows[j]:g} out on {date(day)}, but the "
                f"account is empty on {date(emptied)}, and nothing is paid in between. "
                "Money paid in is positive, and a capital call is too. If the signs "
                "are right, add the missing deposit, or leave out that value of 0.",
                "flows",
            )


def _as_series(amounts: object) -> object:
    return pd.Series(amounts) if isinstance(amounts, Mapping) else amounts


def _require_one_calendar(stamps: pd.DatetimeIndex, zone: Any) -> None:
    """A flow with a time of day must fall on the same day in the values' zone."""
    if stamps.tz is None or zone is None:
        return
    local = stamps.tz_localize(None)
    moved = local_days(stamps) != local_days(stamps.tz_convert(zone))
    if len(unclear := stamps[moved & (local != local.normalize())]):
        raise PerfbookError(
            f"flows has a flow at {describe(unclear[0])}, which is another day in "
            f"{zone}, the time zone of values. Put both in the account's own zone with "
            "tz_convert(), or drop the zones with tz_localize(None).",
            "flows",
        )


def net_by_day(flows: Any, zone: Any) -> tuple[Days, PerPeriod, PerPeriod]:
    """The days with flows, the sum of each day's, and the sum of its deposits."""
    if flows is None or (pd.api.types.is_list_like(flows) and not len(flows)):
        return np.empty(0, dtype=np.int64), np.empty(0), np.empty(0)
    given = read_columns("flows", flows, dated=False)
    given.require_one()
    given.require_complete("Give the amount, or leave out a day with no flow.")
    labels = getattr(given.original, "index", pd.RangeIndex(len(given.values)))
    codes, distinct = labels.factorize(use_na_sentinel=False)
    if (dates := find_dates("flows", distinct)) is None:
        raise PerfbookError(
            "flows is undated. Pass a Series with a DatetimeIndex.", "flows"
        )
    _require_one_calendar(dates.stamps, zone)
    days = local_days(dates.stamps)
    if dates.order is not None:
        days = days[dates.order.argsort()]
    flow_days, position = np.unique(days[codes], return_inverse=True)
    net = np.bincount(position, given.values[:, 0])
    gross = np.bincount(position, np.abs(given.values[:, 0]))
    paid_in = np.bincount(position, given.values[:, 0].clip(min=0)).astype(np.float64)
    return flow_days, np.where(np.abs(net) <= ROUNDING * gross, 0.0, net), paid_in
