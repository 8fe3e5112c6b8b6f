"""An account's returns, from its values and its deposits and withdrawals."""

from __future__ import annotations

from itertools import groupby

import numpy as np
import pandas as pd

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.inputs.account import Account, read_account, require_money
from perfbook._engine.inputs.cautions import pooled
from perfbook._engine.inputs.dates import local_days
from perfbook._engine.inputs.frequency import Days
from perfbook._engine.problems import PerfbookError
from perfbook.accounts._chaining import (
    Timing,
    checked_stretches,
    require_timing_not_to_matter,
)
from perfbook.accounts.cash_flows import dietz
from perfbook.accounts.prices import simple_returns
from perfbook.reading.columns.flows import settled
from perfbook.reading.columns.jumps import Jumps
from perfbook.reading.columns.outcome import Method, Reading, Statement
from perfbook.reading.columns.values import Values
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import Settings
from perfbook.reading.wording import quoted


def read_statement(
    table: Table,
    value: Field,
    flows: list[Field],
    paid_out: list[Field],
    settings: Settings,
) -> Reading:
    """The account, and its return from one value to the next, or NaN if empty."""
    name, values = value.name, Values(table, [value], "price", settings)
    worth = values.array[:, 0]
    columns, cautions = settled(flows, Jumps(worth, table.dates), settings)
    values.cautions += cautions
    columns += [-np.abs(np.nan_to_num(field.values)) for field in paid_out]
    amounts = np.transpose(columns)
    rows = _closing_rows(table, worth, amounts.sum(axis=1))
    closing = pd.Series(worth[rows], table.dates[rows], name=name)
    paid_on = table.dates[amounts.nonzero()[0]]
    paid = pd.Series(amounts[amounts != 0], paid_on, name=name)
    try:
        with values.noting(name):
            linked, method = _linked(read_account(closing, paid), settings.flows_at)
    except PerfbookError as error:
        option = "source" if error.option == "values" else error.option
        cause = f"In the account {quoted(name)}: {error.cause}"
        raise PerfbookError(cause, option, *error.hints, columns=[name]) from None
    if method != "time-weighted":
        cause = (
            f"{quoted(name)} has flows on days without a value, so its return is the "
            f"{method} return, which estimates the time-weighted one."
        )
        values.caution(cause, name)
    returns = pd.DataFrame({name: linked}, closing.index[1:])
    # As among prices, a period that a regular statement skips has a return of 0.
    with pooled(give=False) as pool:
        periods = simple_returns(pd.Series(1.0, closing.index, name=name)).index
    if len(periods) <= 1.25 * len(returns):
        returns = returns.reindex(periods, fill_value=0.0)
        for warning in pool.values():
            values.caution(warning.cause, name)
    accounts, prices = [Statement(name, closing, paid, method)], closing.to_frame()
    return Reading(returns, values.cautions, accounts=accounts, prices=prices)


def _closing_rows(table: Table, values: PerPeriod, flows: PerPeriod) -> list[int]:
    """The row of each day's last value. Values of one date must differ by its flows."""
    days, known = local_days(table.dates), np.flatnonzero(~np.isnan(values)).tolist()
    closing = []
    for rows in (list(group) for _, group in groupby(known, days.__getitem__)):
        if len(rows) > 1 and table.dates[rows[-2]] == table.dates[rows[-1]]:
            steps, paid = np.diff(values[rows]), flows[rows]
            forward = np.abs(steps - paid[1:]).sum()
            backward = np.abs(steps + paid[:-1]).sum()
            is_copy = not steps.any() and len(set(paid)) < len(paid)
            unexplained = min(forward, backward) if steps.any() else 0
            if is_copy or unexplained > np.abs(paid).sum() / 4:
                raise table.duplicate(rows[-2], rows[-1])
            if backward < forward:
                rows.reverse()
        closing.append(rows[-1])
    return closing


def _linked(account: Account, flows_at: Timing | None) -> tuple[list[float], Method]:
    """The return of each stretch. One with a flow inside it has to be estimated."""
    days = account.value_days
    unvalued = np.setdiff1d(np.r_[account.flow_days, account.deposit_days], days)
    estimated = set(np.searchsorted(days, unvalued) - 1)
    returns: list[float] = []
    for is_estimated, run in groupby(range(len(days) - 1), estimated.__contains__):
        starts = list(run)
        if is_estimated:
            parts = (_part(account, i, i + 1) for i in starts)
            returns.extend(_modified_dietz(part, flows_at) for part in parts)
        else:
            part = _part(account, starts[0], starts[-1] + 1)
            returns.extend(_time_weighted(part, flows_at))
    return returns, "linked modified Dietz" if estimated else "time-weighted"


def _part(account: Account, first: int, last: int) -> Account:
    """The account from one of its values to a later one."""
    days = account.value_days[first : last + 1]

    def within(dated: Days, amounts: PerPeriod) -> tuple[Days, PerPeriod]:
        kept = (dated > days[0]) & (dated <= days[-1])
        return dated[kept], amounts[kept]

    flows = within(account.flow_days, account.flows)
    deposits = within(account.deposit_days, account.deposits)
    return Account(days, account.values[first : last + 1], *flows, *deposits)


def _time_weighted(account: Account, flows_at: Timing | None) -> PerPeriod:
    before = np.searchsorted(account.value_days, account.deposit_days) - 1
    opening = account.values[before + 1] != account.deposits
    if flows_at is None and opening.any() and not account.values[before].any():
        flows_at = "split"  # An empty account cannot gain or lose before its deposit.
    start, end = checked_stretches(account, flows_at or "end")
    if flows_at is None:
        require_timing_not_to_matter(account)
    return end / np.where(start > 0, start, np.nan) - 1


def _modified_dietz(account: Account, flows_at: Timing | None) -> float:
    require_money(account)
    is_early = (account.flows > 0) if flows_at == "split" else (flows_at == "start")
    days = np.where(is_early, account.flow_days - 1, account.flow_days)
    return dietz(account, account.share_left(days).clip(0, 1))
