"""Annual yields: notice them among returns, and turn them into returns."""

import numpy as np
import pandas as pd

from perfbook._engine.aliases import Mask
from perfbook._engine.inputs.call import Call
from perfbook._engine.inputs.dates import local_days
from perfbook._engine.inputs.frequency import observed_rows
from perfbook._engine.inputs.rates import annual_growth
from perfbook._engine.inputs.suspicions import trust_unit
from perfbook._engine.inputs.written_rates import HIGHEST_LIKELY_RATE
from perfbook.accounts.interest import periodic_rate
from perfbook.measures.frequency import periods_per_year
from perfbook.reading.columns.outcome import Reading
from perfbook.reading.columns.values import Values, says_percent
from perfbook.reading.columns.vocabulary import names_a_rate
from perfbook.reading.layouts.table import Field, Table
from perfbook.reading.settings import Settings
from perfbook.reading.wording import TRUST, fault, quoted


def read_yields(table: Table, fields: list[Field], settings: Settings) -> Reading:
    """(1 + y)^(1/P) - 1 of each yield, with P from its column's own dates."""
    values = Values(table, fields, "yield", settings)
    yields, array = values.frame(), values.array
    values.refuse(array <= -1, "is no yield, which must be above -100%.")
    if not settings.trust_unit:
        usually = 2 * (array > 0.9).sum(axis=0) > (array > -1).sum(axis=0)
        cause = "and the numbers around it look like prices, not yields."
        values.refuse((array > 0.9) & usually, cause, ["price"], TRUST)
        _require_percent(values)
    returns = pd.DataFrame(np.nan, yields.index, yields.columns)
    for name in yields.columns[yields.notna().any()]:
        # Their unit has been checked.
        with trust_unit(), values.noting(name):
            try:
                periods_per_year(yields[name])
            except ValueError as error:
                if settings.is_rf(name):
                    continue
                cause = (
                    f"The dates of {quoted(name)} show no frequency, so its annual "
                    "yields cannot become returns. Give one for each day, week, month, "
                    "quarter or year."
                )
                raise fault(cause, name) from error
            rows = Call({"returns": yields[name] * 0}).year.rows.item()
            returns[name] = periodic_rate(yields[name].to_numpy(), rows)
    return Reading(returns, values.cautions, yields=yields)


def _require_percent(values: Values) -> None:
    """Rates near 0 are quoted to a hundredth of a point, and decimals more finely."""
    written = np.transpose([field.values for field in values.fields])
    title = values.table.title
    is_bare = [not (f.percent or says_percent(f, title)) for f in values.fields]
    is_low = (np.fmax.reduce(written) < 0.2) & (np.fmax.reduce(written) > 0.005)
    is_low &= np.fmin.reduce(written) > -0.012  # No rate has been below -1.2%.
    is_fine = np.abs(written - written.round(2)) > 1e-9
    cause = (
        "would be read in percent, with every yield below 0.2% a year. If 0.05 is 5%, "
        "multiply them by 100."
    )
    values.refuse(is_fine & is_low & is_bare, cause, [], TRUST)


def are_like_yields(values: Values) -> Mask:
    """The steady columns that do not lose, and would compound absurdly as returns."""
    # Yields have at times been a little below 0.
    lowest, highest = np.fmin.reduce(values.array), np.fmax.reduce(values.array)
    found = (highest > 0) & (lowest >= -0.15 * highest)
    for j in np.flatnonzero(found):
        known = ~np.isnan(values.array[:, j])
        rates, days = values.array[known, j], local_days(values.table.dates)[known]
        if len(rates) < 3 or 3 * np.abs(np.diff(rates)).mean() > rates.mean():
            found[j] = False
            continue
        # In a few rows, a fund's lucky run is likelier.
        most = HIGHEST_LIKELY_RATE if len(rates) >= 12 else 1
        if names_a_rate(values.fields[j].heading):
            most = 0.1
        elif values.settings.is_rf(values.fields[j].name):
            most = np.inf
        per_year = observed_rows(days) if days[-1] - days[0] >= len(days) else 365
        found[j] = annual_growth(rates, per_year) > most
    return found
