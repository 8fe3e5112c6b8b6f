"""Read a rate as a person writes it, such as "3%/year"."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from perfbook._engine.inputs.options import Number
from perfbook._engine.inputs.suspicions import refuse_unless_trusted
from perfbook._engine.problems import Hint, PerfbookError

HIGHEST_LIKELY_RATE = 0.25
"""A year. A higher one must be written with its percent sign and its period."""

_RATE = re.compile(
    r"(?P<number>[-+]?(?:\d+[.,]?\d*|\.\d+))\s*(?P<percent>%?)"
    r"(?:\s*(?:/|per |a |(?=p\.?a\b))\s*(?P<period>[a-z.]+))?",
    re.IGNORECASE,
)
_PER_YEAR = {"year": 1, "quarter": 4, "month": 12, "week": 52}
_SHORT = dict.fromkeys(["y", "yr", "annum", "pa"], "year")
_SHORT |= dict.fromkeys(["m", "mo"], "month")
_PERIODS: dict[float, str] = {n: name for name, n in _PER_YEAR.items()}


class WrittenRate(NamedTuple):
    """A rate, the name of its period, and the periods of the returns in that one."""

    rate: float
    period: str
    steps: float

    @property
    def per_period(self) -> float:
        """The rate per period of the returns that compounds to it."""
        return self.rate if self.steps == 1 else float(per_step(self.rate, self.steps))


class Yearly(Number):
    """A rule for a rate per year, which may be written as "3%/year"."""

    def __call__(self, name: str, value: object) -> float:
        if isinstance(value, str):
            written = read_rate(name, value, 1)
            if written.period != "year":
                raise PerfbookError(
                    f"{name}={value!r} must be a rate per year, such as 3%/year.", name
                )
            return super().__call__(name, written.rate)
        if (rate := super().__call__(name, value)) > 1:
            refuse_unless_trusted(
                f"{name} has {rate:g}, which as a decimal is {rate:.0%} a year. Write "
                'a rate of 3% as 0.03, or as "3%/year".',
                name,
            )
        return rate


def per_step(rate: Any, steps: float) -> Any:
    """The rate that compounds to `rate` in so many steps."""
    return np.expm1(np.log1p(rate) / steps)


def is_rate(text: str) -> bool:
    """Whether the text is a number, with or without a percent sign and a period."""
    return _match(text) is not None


def _match(text: str) -> re.Match[str] | None:
    return _RATE.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))


def period_name(periods_per_year: float) -> str:
    """Such as "month"."""
    if 52 < periods_per_year <= 366:
        return "day"
    return _PERIODS.get(periods_per_year, "period")


def read_rate(option: str, text: str, periods_per_year: float) -> WrittenRate:
    """What the text stands for. `periods_per_year` is NaN if it is unknown."""
    if (match := _match(text)) is None:
        raise PerfbookError(f"{option} {text!r} is not a rate such as 3%/year.", option)
    number = match["number"].replace(",", ".")
    rate = float(f"{number}e-2" if match["percent"] else number)
    own, period = period_name(periods_per_year), (match["period"] or "").lower()
    period = _SHORT.get(period.replace(".", ""), period)
    known = _PER_YEAR | {own: periods_per_year, "period": periods_per_year}
    if rate == 0:
        return WrittenRate(0.0, own, 1)
    if period not in known:
        hints = [
            Hint(f"If it is per {each}", {option: f"{text.strip()}/{each}"})
            for each in dict.fromkeys(["year", own])
            if match["percent"] and not period
        ]
        raise PerfbookError(
            f"{option} {text!r} must say its period, which is one of "
            f"{', '.join(known)}. Write it as 3%/year or 0.25%/month.",
            option,
            *hints,
        )
    if not match["percent"] and abs(rate) * known[period] > HIGHEST_LIKELY_RATE:
        raise PerfbookError(
            f"{option} {text!r} has no percent sign, so it would be {rate:.0%} a "
            f"{period}. Write the rate with its sign, as in 3%/year.",
            option,
        )
    if rate <= -1:
        raise PerfbookError(
            f"{option} {text!r} is a loss of 100% or more. Correct it.", option
        )
    if period in (own, "period"):
        return WrittenRate(rate, period, 1)
    if math.isnan(periods_per_year):
        raise PerfbookError(
            f"{option} {text!r} cannot be made a rate per period, since the returns "
            "have no regular dates. Date them, or give the rate per period, as "
            "pb.periodic_rate(0.03, 12) does for 3% a year and monthly returns.",
            option,
        )
    return WrittenRate(rate, period, periods_per_year / known[period])
