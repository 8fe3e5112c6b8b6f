"""Match weights to the columns of the returns, and dated weights to its rows."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perfbook._engine.aliases import Data, PerColumn, Returns
from perfbook._engine.inputs.columns import Columns, read_columns
from perfbook._engine.inputs.dates import Dates, describe
from perfbook._engine.inputs.frequency import Frequency, period_numbers
from perfbook._engine.inputs.results import column_labels
from perfbook._engine.problems import PerfbookError

Weights: TypeAlias = "Data | Mapping[Any, float] | None"

SUM_TOLERANCE = 1e-5
"""What any weights may miss 1 by."""
_MOST_ROUNDING = 0.02
"""Weights that miss 1 by more have left something out, however coarse they are."""


def read_weights(name: str, weights: object, dated: bool = False) -> Columns:
    """As `read_columns`, but a dict is taken too, and the index holds names."""
    labelled = pd.Series(weights) if isinstance(weights, Mapping) else weights
    return read_columns(name, labelled, dated=dated)


def fixed_weights(
    weights: Weights, returns: Columns, any_sum: bool = False
) -> PerColumn:
    """One weight for each column of `returns`: equal, by name, or by position."""
    assets = returns.values.shape[1]
    if weights is None:
        return np.full(assets, 1 / assets)
    given = read_weights("weights", weights)
    if given.original.ndim != 1:
        raise PerfbookError(
            "weights must be one number for each asset, not a table.", "weights"
        )
    names = given.original.index if isinstance(given.original, pd.Series) else None
    rows = _matched(given.values.T, names, returns, [""])
    return (rows if any_sum else scaled_to_one("weights", rows, [""]))[0]


def dated_weights(weights: pd.DataFrame, returns: Columns) -> dict[int, PerColumn]:
    """The weights that take effect at each of some sorted rows of `returns`."""
    given = read_columns("weights", weights)
    dates = given.require_dates("a DataFrame of weights")
    places = [f" at {describe(date)}" for date in dates.index]
    matched = _matched(given.sorted_values(), weights.columns, returns, places)
    targets = scaled_to_one("weights", matched, places)
    rows = _first_rows_after(dates, returns.require_dates("a DataFrame of weights"))
    schedule = {int(row): target for row, target in zip(rows, targets, strict=True)}
    schedule.pop(len(returns.values), None)
    if not schedule:
        raise PerfbookError(
            f"weights begin{places[0]}, and no return comes after that. Weights take "
            "effect after their date: date them on the day before the first period.",
            "weights",
        )
    return schedule


def _first_rows_after(weights: Dates, returns: Dates) -> NDArray[np.intp]:
    rows = np.searchsorted(returns.days, weights.days, side="right")
    frequency = returns.frequency
    if isinstance(frequency, Frequency) and frequency.step > 1:
        # Weights chosen on Friday the 29th must not earn the return dated the 31st.
        following = returns.days[np.minimum(rows, len(returns.days) - 1)]
        same = period_numbers(following, frequency) == period_numbers(
            weights.days, frequency
        )
        late = following - weights.days < frequency.step / 2
        rows += (rows < len(returns.days)) & same & late
    return rows


def _matched(
    rows: Returns, names: "pd.Index[Any] | None", returns: Columns, places: list[str]
) -> Returns:
    assets = column_labels(returns)
    if names is None:
        if rows.shape[1] != len(assets):
            raise PerfbookError(
                f"weights has {rows.shape[1]} values and returns has {len(assets)} "
                "columns. Give one weight for each column.",
                "weights",
            )
    else:
        rows = rows[:, _positions(names, assets)]
    for row, place in zip(rows, places, strict=True):
        if np.isnan(row).any():
            raise PerfbookError(
                f"weights has no value for {assets.tolist()[np.isnan(row).argmax()]!r}"
                f"{place}. Write 0 for an asset that is not held.",
                "weights",
            )
    return rows


def scaled_to_one(name: str, rows: Returns, places: list[str]) -> Returns:
    """Rows of weights that sum to 1 but for rounding, with that removed."""
    return rows / checked_sums(name, rows, places)


def checked_sums(name: str, rows: Returns, places: list[str]) -> Returns:
    """Each row's sum, as a column. It must be 1 but for rounding."""
    sums = rows.sum(axis=1, keepdims=True)
    for row in np.flatnonzero(np.abs(sums - 1) > SUM_TOLERANCE):
        if abs(sums[row, 0] - 1) <= rounding_of(rows[row]):
            continue
        raise PerfbookError(
            f"{name} sum to {sums[row, 0]:g}{places[row]}, not 1. Divide them by their "
            "sum, or add a column for cash.",
            name,
        )
    return sums


def rounding_of(weights: PerColumn) -> float:
    """How far the sum of these weights may have been moved by rounding each of them."""
    n = np.count_nonzero(weights)
    for decimals in range(2, 7):
        if np.allclose(weights, weights.round(decimals), rtol=0, atol=1e-7):
            # Each is off by up to half a unit, and a half goes up. Many errors cancel.
            halves = n if weights.sum() > 1 else n - 1
            units = min(halves / 2, np.sqrt(n))
            return min(units / 10**decimals, _MOST_ROUNDING) + SUM_TOLERANCE / 100
    return 0.0


def require_one_spelling(arguments: Mapping[str, "pd.Index[Any]"]) -> None:
    """Raise if two labels differ only in letter case, or in the spaces around them."""
    seen: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    for name, labels in arguments.items():
        for label in labels:
            path = label if isinstance(label, tuple) else (label,)
            plain = tuple(
                x.strip().casefold() if isinstance(x, str) else x for x in path
            )
            for depth in range(1, len(path) + 1):
                first = seen.setdefault(plain[:depth], path[:depth])
                if first != path[:depth]:
                    raise PerfbookError(
                        f"{first[-1]!r} is also spelt {path[depth - 1]!r}, in {name}. "
                        "Spell it in one way, or if they are two, rename one.",
                        name,
                    )


def _positions(names: "pd.Index[Any]", assets: "pd.Index[Any]") -> NDArray[np.intp]:
    if not (names.is_unique and assets.is_unique):
        raise PerfbookError(
            "weights cannot be matched by name, because a name occurs twice in weights "
            "or in returns. Give each asset a name of its own.",
            "weights",
        )
    unknown = [name for name in names.tolist() if name not in assets]
    unweighted = [name for name in assets.tolist() if name not in names]
    causes = []
    if unknown:
        causes.append(f"returns has no column {unknown}")
    if unweighted:
        causes.append(f"there is no weight for {unweighted}")
    if causes:
        raise PerfbookError(
            f"The names of weights do not match: {', and '.join(causes)}. Select the "
            "columns that you hold, or give the others a weight of 0.",
            "weights",
        )
    return names.get_indexer(assets)
