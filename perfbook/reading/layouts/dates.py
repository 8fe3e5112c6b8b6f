"""Make dates of their parts, once the order of day, month and year is beyond doubt."""

from datetime import date, datetime

import numpy as np
import pandas as pd

from perfbook._engine.aliases import Mask
from perfbook._engine.inputs.frequency import Days, end_of
from perfbook._engine.problems import Hint, PerfbookError
from perfbook.reading.layouts.date_parts import LAST_DAY, Parts, take_apart
from perfbook.reading.layouts.draft import Column
from perfbook.reading.settings import Settings
from perfbook.reading.wording import fault

_FIRST_YEAR, _LAST_YEAR = 1678, 2261
"""Those that every version of pandas can hold."""
_FIRST = {True: "day", False: "month"}


def read_dates(column: Column, settings: Settings) -> pd.DatetimeIndex:
    """The dates in the file's order."""
    parts = take_apart(column)
    if (parts.year < 100).all():
        _require_year_last(column, parts)
    parts = parts._replace(year=_full_years(parts.year))
    if (unlikely := (parts.year < _FIRST_YEAR) | (parts.year > _LAST_YEAR)).any():
        first = column.quote(unlikely.argmax())
        raise fault(f"{first} has an unlikely year. Correct it.")
    dayfirst = settings.dayfirst
    if dayfirst is None:
        dayfirst = _is_day_first(column, parts)
    days, real = _days(parts, dayfirst)
    if not real.all():
        cause = f"{column.quote(real.argmin())} is not in the calendar"
        if _days(parts, not dayfirst)[1].all():
            cause += f" with the {_FIRST[dayfirst]} first."
            raise PerfbookError(cause, "dayfirst", _hint(not dayfirst))
        raise fault(f"{cause}. Correct it.")
    if _is_odd(parts, dayfirst) and not settings.trust_unit:
        raise PerfbookError(
            f"With the {_FIRST[dayfirst]} first, the dates from {column.quote(0)} on "
            f"are oddly spaced. The other order makes them regular.",
            "dayfirst",
            *_hints(parts),
        )
    stamps = 86_400 * 10**6 * days + parts.microseconds
    return pd.DatetimeIndex(stamps.view("datetime64[us]"), name="date")


def _days(parts: Parts, dayfirst: bool) -> tuple[Days, Mask]:
    """The days since 1970, and which of them are in the calendar."""
    swapped = parts.either_order & dayfirst
    month = np.where(swapped, parts.day, parts.month)
    day = np.where(swapped, parts.month, parts.day)
    which, months = pd.factorize(12 * (parts.year - 1970) + month - 1)
    before, last = end_of(months - 1)[which], end_of(months)[which]
    days = np.where(day == LAST_DAY, last, before + day)
    return days, (month >= 1) & (month <= 12) & (days > before) & (days <= last)


def _is_day_first(column: Column, parts: Parts) -> bool:
    """What the dates themselves prove, as a 31 in the first place does."""
    if not (either := parts.either_order).any():
        return False
    day_first = either & (parts.month > 12)
    month_first = either & (parts.day > 12) & ~day_first
    if day_first.any() and month_first.any():
        raise fault(
            f"{column.quote(day_first.argmax())} has the day first, and "
            f"{column.quote(month_first.argmax())} the month. Write all dates one way."
        )
    unequal = either & (parts.month != parts.day)
    if unequal.any() and not (day_first | month_first).any():
        raise PerfbookError(
            f"{column.quote(unequal.argmax())} could have the day or the month first, "
            "and no other date settles it.",
            "dayfirst",
            *_hints(parts),
        )
    typed = [] if either.all() else [c for c in column.cells if isinstance(c, datetime)]
    if any(c.day != c.month for c in typed) and all(c.day <= 12 for c in typed):
        raise PerfbookError(
            f"{column.quote(either.argmax())} is text, and the only real dates are "
            "those that can be read both ways: the spreadsheet has probably swapped "
            "their days and months. Import them again.",
            "dayfirst",
            Hint("If they are right", {"dayfirst": bool(day_first.any())}),
        )
    return bool(day_first.any())


def _hint(dayfirst: bool) -> Hint:
    return Hint(f"If the {_FIRST[dayfirst]} comes first", {"dayfirst": dayfirst})


def _hints(parts: Parts) -> list[Hint]:
    """One for each order. One that spaces the dates oddly must be insisted on."""
    for odd in (True, False):
        if _is_odd(parts, odd):
            case = f"If the {_FIRST[odd]} comes first, odd as that spaces the dates"
            return [_hint(not odd), Hint(case, {"dayfirst": odd, "trust_unit": True})]
    return [_hint(True), _hint(False)]


def _is_odd(parts: Parts, dayfirst: bool) -> bool:
    """Whether the other order is possible too, and spaces the dates far better."""
    if not parts.either_order.all() or max(parts.month.max(), parts.day.max()) > 12:
        return False
    own = np.unique(_days(parts, dayfirst)[0])
    other = np.unique(_days(parts, not dayfirst)[0])
    if len(own) < 3:
        return False
    # The first days of many months are likelier than the first days of January.
    month, day = (parts.day, parts.month) if dayfirst else (parts.month, parts.day)
    if len(own) > 5 and (month == 1).all() != (day == 1).all():
        return bool((month == 1).all())
    return _unevenness(own) > 20 * _unevenness(other)


def _unevenness(days: Days) -> float:
    return float(np.diff(days).max() / np.diff(days).min())


def _require_year_last(column: Column, parts: Parts) -> None:
    """A year of two digits is taken to come last, unless a day there fits better."""
    year, month, day, _, either_order = parts
    usual = _days(parts._replace(year=_full_years(year)), True)[0]
    if (day == LAST_DAY).all():  # Jan-31 may be a month of 1931.
        as_days = ((year >= 1) & (year <= 31)).all() and _in_order(100 * month + year)
        if as_days and not _in_order(usual):
            raise fault(
                f"{column.quote(0)} could end in a day or a year. Write the years with "
                "four digits."
            )
    elif either_order.all():
        days, real = _days(parts._replace(year=2000 + month, month=year), True)
        # Many years beside few days of the month give the reverse away, unless they
        # are in order, and unbroken and recent or else the reverse is in the future.
        is_yearly = _in_order(usual) and np.ptp(year) < len(set(year))
        is_yearly &= _full_years(year).max() >= 2000
        is_yearly |= _in_order(usual) and 2000 + month.min() > date.today().year + 1
        scattered = len(set(year)) > 3 + 2 * len(set(month)) and not is_yearly
        is_doubtful = "-" in str(column.cells[0]) or not _in_order(usual)
        if real.all() and (scattered or (is_doubtful and _in_order(days))):
            raise fault(
                f"{column.quote(0)} could have the year first or last. Write the years "
                "with four digits."
            )


def _in_order(days: Days) -> bool:
    return bool((np.diff(days) >= 0).all() or (np.diff(days) <= 0).all())


def _full_years(years: Days) -> Days:
    """Two-digit years, as the shortest span that ends no later than next year."""
    if not len(short := np.unique(years[years < 100])):
        return years
    last = short[np.diff(short, append=short[0] + 100).argmax()]
    limit = date.today().year + 1
    end = limit - (limit - last) % 100
    return np.where(years < 100, end - (last - years) % 100, years)
