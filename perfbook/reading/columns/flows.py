"""From columns of deposits and withdrawals, however written, to money paid in."""

import numpy as np

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.inputs.frequency import Days
from perfbook._engine.problems import PerfbookError, PerfbookWarning
from perfbook.reading.columns.directions import (
    given_way,
    is_total,
    way_by_name,
    way_hint,
    way_of,
)
from perfbook.reading.columns.jumps import DOUBT, PROOF, Jumps, increments
from perfbook.reading.columns.shapes import Shape, carried_on
from perfbook.reading.columns.vocabulary import counts_units, says_this_year
from perfbook.reading.layouts.table import Field
from perfbook.reading.settings import IN, OUT, TOTAL, Settings
from perfbook.reading.wording import TRUST, fault, quoted

_TOTAL, _REVERSED = "as a running total", "with its signs reversed"


def settled(
    fields: list[Field], jumps: Jumps, settings: Settings
) -> tuple[list[PerPeriod], list[PerfbookWarning]]:
    """Each column as money paid in, as stated unless the values disprove that."""
    amounts, cautions = _as_stated(fields, jumps, settings)
    for k, field in enumerate([] if settings.trust_unit else fields):
        stated, is_given = amounts[k], bool(given_way(field, settings))
        rivals = {_REVERSED: -stated}
        may_be_total = not is_total(field, settings) and np.count_nonzero(stated) > 1
        if may_be_total and (steps := _steps(stated, field, jumps.days)) is not None:
            rivals[_TOTAL] = steps
        paid = jumps.paid(np.sum(amounts, axis=0))
        odds = {
            how: jumps.evidence(paid + jumps.paid(rival - stated), paid)
            for how, rival in rivals.items()
        }
        if not is_given and odds.get(_TOTAL, -PROOF) > -PROOF:
            # Its looks raise a doubt, which only the values can settle.
            is_proved = odds[_TOTAL] >= max(PROOF, odds[_REVERSED])
            if not is_proved and _looks_like_total(stated, jumps):
                odds = {_TOTAL: DOUBT}
        how = max(odds, key=odds.__getitem__)
        is_open = how == _TOTAL and _may_be_out(field, rivals[how], jumps, settings)
        cause = f"The account's values fit {quoted(field.name)} {how}"
        # Deposits into a market that keeps falling look much like withdrawals.
        is_told = how == _REVERSED and given_way(field, settings) not in ("", TOTAL)
        if odds[how] >= PROOF and not (is_given or is_open):
            amounts[k] = rivals[how]
            cause += ", and it is read so."
            cautions.append(PerfbookWarning(cause, "flows", columns=[field.name]))
        elif odds[how] >= (PROOF if is_told else DOUBT):
            raise _doubt(field, cause, how == _TOTAL, settings)
    return amounts, cautions


def _may_be_out(
    field: Field, steps: PerPeriod, jumps: Jumps, settings: Settings
) -> bool:
    """Whether a total that starts from nothing is as likely one of withdrawals."""
    if way_of(field, settings) or field.values[0] > jumps.shape.amounts[0] / 5:
        return False
    return jumps.evidence(jumps.paid(-steps), jumps.paid(steps)) > 0


def _doubt(
    field: Field, cause: str, as_total: bool, settings: Settings
) -> PerfbookError:
    way = way_of(field, settings)
    if as_total:
        ways = [TOTAL, way] if way else [TOTAL, IN, TOTAL + OUT]
    elif (field.values < 0).any():
        ways = []
    else:
        ways = [way] if way else [IN, OUT]
    return PerfbookError(
        f"{cause} {'too' if as_total else 'better than as it stands'}. It should have "
        "the amount paid on each date, with money paid in as positive.",
        "flows",
        *(way_hint(field, each, settings) for each in ways),
        TRUST,
        columns=[field.name],
    )


def _totals(stated: PerPeriod, field: Field, days: Days) -> PerPeriod:
    """The column as one running total, which no new year sets back."""
    sign = -1 if stated.sum() < 0 else 1
    totals = np.where(np.isnan(field.values), np.nan, sign * stated)
    return sign * carried_on(totals, days, says_this_year(field.heading))


def _steps(stated: PerPeriod, field: Field, days: Days) -> PerPeriod | None:
    """The amounts, if the column can be their total, which does not go back to 0."""
    totals = _totals(stated, field, days)
    return None if (totals[np.argmax(stated != 0) :] == 0).any() else increments(totals)


def _looks_like_total(stated: PerPeriod, jumps: Jumps) -> bool:
    """Whether its own numbers are those of a running total."""
    sums = -stated if stated.sum() < 0 else stated
    shape, restarts = Shape(sums, jumps.days), carried_on(sums, jumps.days) is not sums
    if shape.unchanged < (0.2 if restarts else 0.4) and shape.is_running_total:
        # A total starts from one payment, or from much of the account's value.
        least, most = 2 * np.abs(shape.changes).max(), jumps.shape.amounts[0] / 5
        return len(shape.moves) > 5 or not least < sums[0] < most
    steps = np.diff(sums)
    if sums[0] == 0 and len(steps) > 2 and 0 < steps.max() < 2.5 * steps.min():
        return True
    # A total for the year to date stays up, and drops to 0 in one month of each year.
    following = sums[1:][sums[:-1] > 0]
    is_yearly = restarts and (following == 0).sum() > 1 and following.any()
    return bool(is_yearly) and len(set(sums[sums > 0])) > 1


def _as_stated(
    fields: list[Field], jumps: Jumps, settings: Settings
) -> tuple[list[PerPeriod], list[PerfbookWarning]]:
    """Where nothing says which way, money goes in, but the second of two goes out."""
    ways = [way_of(field, settings) for field in fields]
    amounts = [_amounts(field, jumps.days, settings) for field in fields]
    if len(fields) != 2 or OUT in ways or all(ways):
        return amounts, []
    out = 0 if way_by_name(fields[1].heading) == IN else 1
    if ways[out]:
        return amounts, []
    both_in, amounts[out] = amounts[0] + amounts[1], -amounts[out]
    odds = jumps.evidence(jumps.paid(amounts[0] + amounts[1]), jumps.paid(both_in))
    if odds >= DOUBT or not amounts[out].any():
        return amounts, []
    name, other = quoted(fields[out].name), quoted(fields[1 - out].name)
    # So are an employee's and an employer's contributions.
    if (amounts[1 - out] != 0)[amounts[out] != 0].mean() > 0.5:
        raise PerfbookError(
            f"{name} has the dates of {other}, and may be paid in or out.",
            "flows",
            *(way_hint(fields[out], way, settings) for way in (OUT, IN)),
            columns=[fields[out].name],
        )
    cause = f"{name} is read as money paid out, as the second of two columns is."
    hint = way_hint(fields[out], IN, settings)
    return amounts, [PerfbookWarning(cause, "flows", hint, columns=[fields[out].name])]


def _amounts(field: Field, days: Days, settings: Settings) -> PerPeriod:
    if field.error is not None:
        raise field.error
    if unfit := [*np.flatnonzero(np.isinf(field.values)), *field.percent]:
        cause = f"{field.quote(unfit[0])} is no sum of money. Correct it."
        raise fault(cause, field.name)
    if counts_units(field.heading):
        raise fault(f"{quoted(field.name)} counts units, not money.", field.name)
    stated = np.nan_to_num(field.values)
    if way_of(field, settings) == OUT and stated.sum() > 0:
        stated = -stated
    if is_total(field, settings):
        return increments(_totals(stated, field, days))
    return stated
