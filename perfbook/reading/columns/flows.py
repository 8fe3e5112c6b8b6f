"""From columns of deposits and withdrawals, however written, to money paid in."""

import numpy as np

from perfbook._engine.aliases import PerPeriod
from perfbook._engine.inputs.frequency import Days
from perfbook._engine.problems import PerfbookError, PerfbookWarning
from perfbook.reading.columns.directions import given_way, way_hint, way_of
from perfbook.reading.columns.jumps import DOUBT, PROOF, Jumps, increments
from perfbook.reading.columns.shapes import Shape, carried_on
from perfbook.reading.columns.vocabulary import counts_units, kind_of
from perfbook.reading.layouts.table import Field
from perfbook.reading.settings import IN, OUT, TOTAL, Settings
from perfbook.reading.wording import TRUST, fault, quoted

_TOTAL, _REVERSED = "as a running total", "with its signs reversed"


def settled(
    fields: list[Field], jumps: Jumps, settings: Settings
) -> tuple[list[PerPeriod], list[PerfbookWarning]]:
    """Each column as money paid in, as stated unless the values disprove that."""
    amounts, cautions = _as_stated(fields, jumps, settings)
    for k, field in enumerate(fields):
        stated, way = amounts[k], given_way(field, settings)
        sign = -1 if stated.sum() < 0 else 1
        totals = np.where(np.isnan(field.values), np.nan, sign * stated)
        totals = carried_on(totals, jumps.days)
        if way == TOTAL:
            amounts[k] = sign * increments(totals)
        if way == TOTAL or settings.trust_unit:
            continue
        rivals, since = {_REVERSED: -stated}, totals[np.argmax(stated != 0) :]
        if np.count_nonzero(stated) > 1 and not (since == 0).any():
            rivals[_TOTAL] = sign * increments(totals)
        paid = jumps.paid(np.sum(amounts, axis=0))
        odds = {
            how: jumps.evidence(paid + jumps.paid(rival - stated), paid)
            for how, rival in rivals.items()
        }
        if not way and odds.get(_TOTAL, -PROOF) > -DOUBT:
            odds[_TOTAL] = max(odds[_TOTAL], _looks_of_total(sign * stated, jumps.days))
        how = max(odds, key=odds.__getitem__)
        cause = f"The account's values fit {quoted(field.name)} {how}"
        if odds[how] >= PROOF and not way:
            amounts[k] = rivals[how]
            cause += ", and it is read so."
            cautions.append(PerfbookWarning(cause, "flows", columns=[field.name]))
        elif odds[how] >= DOUBT:
            ways = [TOTAL, way_of(field, settings) or IN] if how == _TOTAL else []
            raise PerfbookError(
                f"{cause} {'too' if ways else 'better than as it stands'}. It should "
                "have the amount paid on each date, with money paid in as positive.",
                "flows",
                *(way_hint(field, each, settings) for each in ways),
                TRUST,
                columns=[field.name],
            )
    return amounts, cautions


def _looks_of_total(stated: PerPeriod, days: Days) -> float:
    """The odds for a running total by its own numbers, which few rows cannot prove."""
    shape = Shape(stated, days)
    if shape.unchanged < 0.4 and shape.is_running_total:
        return PROOF if len(shape.moves) > 5 else DOUBT
    # A total for the year to date stays up, and drops to 0 in one month of each year.
    following = stated[1:][stated[:-1] > 0]
    is_yearly = (following == 0).sum() > 1 and carried_on(stated, days) is not stated
    return DOUBT if is_yearly and following.any() else -PROOF


def _as_stated(
    fields: list[Field], jumps: Jumps, settings: Settings
) -> tuple[list[PerPeriod], list[PerfbookWarning]]:
    """Where nothing says which way, money goes in, but the second of two goes out."""
    ways = [way_of(field, settings) for field in fields]
    amounts = [_amounts(field, way) for field, way in zip(fields, ways, strict=True)]
    if len(fields) != 2 or OUT in ways or all(ways):
        return amounts, []
    out = 0 if kind_of(fields[1].heading) == "deposit" else 1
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


def _amounts(field: Field, way: str) -> PerPeriod:
    if field.error is not None:
        raise field.error
    if unfit := [*np.flatnonzero(np.isinf(field.values)), *field.percent]:
        cause = f"{field.quote(unfit[0])} is no sum of money. Correct it."
        raise fault(cause, field.name)
    if counts_units(field.heading):
        raise fault(f"{quoted(field.name)} counts units, not money.", field.name)
    stated = np.nan_to_num(field.values)
    return -stated if way == OUT and stated.sum() > 0 else stated
