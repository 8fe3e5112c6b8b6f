"""Find the dates in an index, and the frequency of each column that stands on them."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perfbook._engine.aliases import Mask
from perfbook._engine.inputs.closures import is_closed
from perfbook._engine.inputs.frequency import (
    DAILY,
    TOLERANCE,
    Days,
    Frequency,
    Unknown,
    infer,
)
from perfbook._engine.inputs.holidays import lack_only_holidays
from perfbook._engine.inputs.tally import count_true
from perfbook._engine.problems import PerfbookError, PerfbookTypeError

Cell = TypeVar("Cell", bound=np.generic)

RECORD = "perfbook.frequency"
"""The key in `attrs` under which a window carries its `Record`."""

_TICKS_IN_A_DAY = {
    unit: 86_400 * 1000**i for i, unit in enumerate(("s", "ms", "us", "ns"))
}
_ISO_DATE = re.compile(r"\d{4}-\d{2}(-\d{2}([ T].+)?)?$")
_OTHER_DATE = re.compile(
    r"\d{1,4}([-/. ])\w{1,9}\1\d{1,4}|\d{4}[-/.]\d\d?$|\d\d?[-/.]\d{4}$"
    r"|(19|20)\d\d([01]\d([0-3]\d)?|[- ]?q[1-4])$|q[1-4][- ]?\d"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/. ]+\d",
    re.IGNORECASE,
)


class Record(NamedTuple):
    """What is known of some returns beyond their dates, as a window's record tells."""

    frequency: Frequency
    rows_in_a_year: float | tuple[float, ...]
    """For all the columns, or for each."""


def local_days(stamps: pd.DatetimeIndex) -> Days:
    local = stamps if stamps.tz is None else stamps.tz_localize(None)
    return local.asi8 // _TICKS_IN_A_DAY[local.unit]


def as_stamps(index: "pd.Index[Any]") -> pd.DatetimeIndex:
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp(how="end")
    return index if isinstance(index, pd.DatetimeIndex) else pd.DatetimeIndex(index)


@dataclass(frozen=True, eq=False)
class Dates:
    """The dates of an input, in rising order."""

    index: pd.DatetimeIndex | pd.PeriodIndex
    order: NDArray[np.intp] | None
    """The caller's row for each date, or None if the rows came sorted."""
    record: Record | None = None

    @cached_property
    def stamps(self) -> pd.DatetimeIndex:
        return as_stamps(self.index)

    @cached_property
    def days(self) -> Days:
        return local_days(self.stamps)

    def gaps(self) -> NDArray[np.float64]:
        """The days, or fractions of a day, from each row to the next."""
        return np.asarray((self.stamps[1:] - self.stamps[:-1]) / pd.Timedelta(days=1))

    @cached_property
    def frequency(self) -> Frequency | Unknown:
        return self._as_record(self._own_frequency())

    def _as_record(self, own: Frequency | Unknown) -> Frequency | Unknown:
        if self.record is None:
            return own
        whole = self.record.frequency
        return whole if isinstance(own, Unknown) or own.step == whole.step else own

    def _own_frequency(self) -> Frequency | Unknown:
        found = infer(self.days)
        if isinstance(found, Frequency) or found.mixed or self.index.freq is None:
            return found
        # Too few or too scattered to tell, but the index declares its own step.
        first, step = self.stamps[0], self.index.freq
        if isinstance(self.index, pd.PeriodIndex):
            sample = as_stamps(pd.period_range(self.index[0], periods=14))
        else:
            sample = pd.date_range(first, periods=14, freq=step)
        declared = infer(local_days(sample))
        if isinstance(declared, Frequency) and (
            len(self.index) == 1 or declared.step > DAILY.step
        ):
            return declared
        return found

    def frequencies(
        self, missing: NDArray[np.bool_] | None
    ) -> list[Frequency | Unknown]:
        """The frequency of each column, or one entry if it is the same for all.

        A frame can hold a quarterly column among monthly ones, or a stock beside an
        asset that trades at weekends, so a column with holes is judged on its own
        dates. If those show no pattern, the holes are missing values and no more.
        """
        shared = self.frequency
        if missing is None:
            return [shared]
        stretches = count_stretches(missing)
        to_judge = np.flatnonzero(stretches > (1 if self.is_steady else 0))
        if not len(to_judge):
            return [shared]
        if len(to_judge) > 1:
            some = missing.T[to_judge].T
            to_judge = to_judge[~lack_only_holidays(self.days, shared, some)]
        found = [shared] * missing.shape[1]
        for column in to_judge:
            rows = np.flatnonzero(~missing[:, column])
            own = infer(self.days[rows])
            if isinstance(shared, Unknown) or _beyond_chance(own, rows):
                found[column] = self._as_record(own)
        for column in np.flatnonzero(stretches == 0):  # Its results are NaN anyway.
            found[column] = found[stretches.argmax()]
        return found

    @cached_property
    def is_steady(self) -> bool:
        """Whether every unbroken stretch of the index has the index's frequency."""
        found, rows = self.frequency, 240
        if isinstance(found, Unknown) or found.step > 1:
            return isinstance(found, Frequency)
        each = 365.25 * rows / (self.days[rows:] - self.days[:-rows])
        close = np.abs(each / found.per_year - 1) <= TOLERANCE
        return bool(len(each) and close.all() and not found.is_counted)

    def daily(
        self, missing: Mask | None, found: list[Frequency | Unknown], width: int
    ) -> Mask:
        """Which columns with these `frequencies` are neither intraday nor slower."""
        daily = [isinstance(f, Unknown) or f.step == 1 for f in found]
        result = np.resize(daily, width)
        if not np.diff(self.days).all():
            for j in range(width):
                own = self.days if missing is None else self.days[~missing[:, j]]
                result[j] &= np.diff(own).all()
        return result

    def closed(self, missing: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The missing cells that stand for a closed market, not an unknown return."""
        closed = np.zeros(missing.shape, dtype=bool)
        if (holed := count_stretches(missing) > 1).any():
            daily = self.daily(missing, self.frequencies(missing), len(holed))
            for j in np.flatnonzero(holed & daily):
                gaps = missing[:, j]
                days, others = self.days[~gaps], self.days[gaps]
                closed[gaps, j] = is_closed(others, days) | np.isin(others, days)
        return closed


def count_stretches(missing: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The number of unbroken runs of values in each column."""
    return ~missing[0] + count_true(missing[1:] < missing[:-1])


def ends_of(missing: NDArray[np.bool_]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows of each column's first and last value."""
    return missing.argmin(axis=0), len(missing) - 1 - missing[::-1].argmin(axis=0)


def in_date_order(rows: NDArray[Cell], dates: Dates | None) -> NDArray[Cell]:
    """Rows that came in the caller's order, sorted by their dates."""
    return rows if dates is None or dates.order is None else rows[dates.order]


def _beyond_chance(own: Frequency | Unknown, rows: NDArray[np.intp]) -> bool:
    """Whether these rows of a regular index are more than its missing values leave."""
    closest = np.diff(rows).min() if len(rows) > 2 else 1
    if isinstance(own, Unknown):
        return own.mixed or bool(closest > 4)
    return bool(closest > 1 or len(rows) >= 12)


def find_dates(
    name: str, index: "pd.Index[Any]", record: Record | None = None
) -> Dates | None:
    """The dates in the index of argument `name`, or None if it is undated."""
    dated = _dated_index(name, index)
    if dated is None:
        return None
    if dated.hasnans:
        raise PerfbookError(
            f"{name} has a row with no date (NaT). Date that row, or drop it.", name
        )
    # Not `is_unique`, whose cache can mislead one thread while another fills it.
    ticks = dated.asi8
    if (ticks[1:] > ticks[:-1]).all():
        return Dates(dated, None, record)
    order = ticks.argsort()
    for row in order[1:][np.diff(ticks[order]) == 0][:1]:
        repeated = describe(dated[row])
        raise PerfbookError(
            f"{name} has duplicate dates, such as {repeated}. Keep one row per date.",
            name,
        )
    return Dates(dated[order], order, record)


def _dated_index(
    name: str, index: "pd.Index[Any]"
) -> pd.DatetimeIndex | pd.PeriodIndex | None:
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return index
    if isinstance(index, pd.MultiIndex):
        raise PerfbookTypeError(
            f"{name} has a MultiIndex on its rows. Give it one row per date and one "
            "column per series, for example with unstack().",
            name,
        )
    if isinstance(index, pd.CategoricalIndex):
        return _dated_index(name, index.astype(index.categories.dtype))
    if index.dtype.kind in "iuf":
        return None
    kind = pd.api.types.infer_dtype(index)
    if kind == "period":
        return pd.PeriodIndex(index)
    if kind == "string":
        first = next(iter(index.dropna()), "").strip()
        if not _ISO_DATE.match(first):
            if _OTHER_DATE.match(first):
                raise PerfbookTypeError(
                    f"{name} has dates written as text, such as {first!r}. Convert "
                    "the index with pd.to_datetime(..., format=...).",
                    name,
                )
            return None
    elif index.dtype.kind != "M" and kind not in {"date", "datetime", "datetime64"}:
        return None
    try:
        return pd.DatetimeIndex(pd.to_datetime(list(index), format="ISO8601"))
    except ValueError as error:
        each = pd.to_datetime(list(index), format="ISO8601", errors="coerce", utc=True)
        cause = "it mixes time zones"
        if len(unread := index[each.isna()].dropna()):
            cause = f"it has {unread[0]!r}"
        raise PerfbookError(
            f"The index of {name} cannot be read as dates, since {cause}. Drop rows "
            "that are not periods, and convert it with pd.to_datetime.",
            name,
        ) from error


def describe(label: object) -> str:
    """A row's label as it should read in a message."""
    return str(label).removesuffix(" 00:00:00")


def date(day: Any) -> str:
    """A day number as it should read in a message."""
    return str(np.datetime64(int(day), "D"))
