"""Give a formula's result the shape and the labels of the caller's returns."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from perfbook._engine.aliases import PerColumn, PerPeriod
from perfbook._engine.inputs.columns import Columns


def per_column(result: PerColumn, returns: Columns, name: str) -> Any:
    """A float for one series, a Series for a DataFrame, an array for a 2-D array."""
    result = np.asarray(result)
    if returns.original.ndim == 1:
        return float(result[0])
    if isinstance(returns.original, pd.DataFrame):
        return pd.Series(result, index=returns.original.columns, name=name)
    return result


def per_period(result: PerPeriod, returns: Columns, name: str = "") -> Any:
    """The same kind of object as the returns, with its rows in date order.

    A result with fewer rows, such as returns from prices, takes the latest dates.
    """
    original, result = returns.original, np.asarray(result)
    if not result.flags.writeable:  # It is the caller's own array.
        result = result.copy()
    if isinstance(original, np.ndarray):
        return result[:, 0] if original.ndim == 1 else result
    index = original.index
    if returns.dates is not None and returns.dates.order is not None:
        index = index[returns.dates.order]
    index = index[len(index) - len(result) :]
    if isinstance(original, pd.Series):
        return pd.Series(result[:, 0], index=index, name=original.name)
    return pd.DataFrame(result, index=index, columns=original.columns, copy=False)


def column_labels(returns: Columns) -> "pd.Index[Any]":
    """A label for each series, made up if the caller gave none."""
    original = returns.original
    if isinstance(original, pd.DataFrame):
        return original.columns
    if original.ndim == 2:
        return pd.RangeIndex(original.shape[1])
    label = getattr(original, "name", None)
    return pd.Index([returns.name if label is None else label])


def as_frame(
    result: PerPeriod, returns: Columns, copy: bool | None = None
) -> pd.DataFrame:
    """Always a DataFrame, on real dates if there are any."""
    index: pd.Index[Any]
    if returns.dates is not None:
        index = returns.dates.index
    else:
        index = getattr(returns.original, "index", pd.RangeIndex(len(result)))
    return pd.DataFrame(np.asarray(result), index, column_labels(returns), copy=copy)


def by_series(values: ArrayLike, returns: Columns, index: Any = None) -> Any:
    """Rows that are not periods: a Series for one series, else a DataFrame."""
    table = pd.DataFrame(np.asarray(values), index, column_labels(returns))
    return table.iloc[:, 0] if returns.original.ndim == 1 else table


def as_table(rows: Mapping[str, PerColumn], returns: Columns, name: str) -> Any:
    """A row per measure and a column per series."""
    values = np.array(list(rows.values()))
    return pd.DataFrame(values, index=list(rows), columns=column_labels(returns))
