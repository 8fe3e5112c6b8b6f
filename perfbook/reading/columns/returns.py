"""Columns that are returns already, unless their numbers or their header deny it."""

import numpy as np

from perfbook._engine.inputs.dates import local_days
from perfbook._engine.inputs.suspicions import wildest_move
from perfbook.reading.columns.outcome import Reading
from perfbook.reading.columns.values import Values, says_percent
from perfbook.reading.columns.yields import are_like_yields
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import Settings
from perfbook.reading.wording import TRUST


def read_as_returns(table: Table, fields: list[Field], settings: Settings) -> Reading:
    """Decimal returns, from decimals or percentages."""
    unit = settings.unit_of(fields[0].name)
    values = Values(table, fields, unit, settings)
    frame = values.frame()
    if not settings.trust_unit:
        _require_returns(values, ["percent"] if unit == "decimal" else [])
    return Reading(frame, values.cautions)


def _require_returns(values: Values, in_percent: list[str]) -> None:
    array, days = values.array, local_days(values.table.dates)
    like_yields, limit = are_like_yields(values), wildest_move(days)
    if (large := (array > limit) | (array < -limit)).any():
        usually = 2 * large.sum(axis=0) > (np.abs(array) > 0).sum(axis=0)
        cause = "and the numbers around it look like prices, percentages or yields."
        like_prices = large & usually & ~(array <= 0).any(axis=0)
        values.refuse(like_prices, cause, ["price", *in_percent, "yield"], TRUST)
        cause = (
            "and the numbers around it look like percentages: most would be returns "
            f"beyond {limit:.0%} a period."
        )
        others = [*in_percent, "yield"] if like_yields.any() else in_percent
        values.refuse(large & usually, cause, others, TRUST)
        cause = "would be a loss of more than 100%."
        values.refuse(array < -1, cause, in_percent, TRUST)
    if like_yields.any():
        cause = (
            "and the numbers around it look like yields: they change little, and as "
            "returns they would make a fortune without a loss."
        )
        values.refuse((array > 0) & like_yields, cause, ["yield", *in_percent], TRUST)
    title = values.table.title
    marked = np.array([says_percent(f, title) and not f.percent for f in values.fields])
    if in_percent and marked.any():
        cause = (
            "would be read as a decimal, with 0.1 for 10%, and the file says percent."
        )
        values.refuse(~np.isnan(array) & marked, cause, in_percent, TRUST)
