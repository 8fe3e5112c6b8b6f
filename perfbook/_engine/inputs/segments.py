"""Put the weights and returns of both sides on the same periods and segments."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perfbook._engine.aliases import Data, Returns
from perfbook._engine.inputs.alignment import align
from perfbook._engine.inputs.columns import read_columns
from perfbook._engine.inputs.dates import as_stamps, describe, local_days
from perfbook._engine.inputs.results import as_frame
from perfbook._engine.inputs.suspicions import (
    WILDEST,
    require_segment_returns,
    wildest_move,
)
from perfbook._engine.inputs.weights import checked_sums, require_one_spelling
from perfbook._engine.problems import PerfbookError

BySegment: TypeAlias = "Data | Mapping[Any, Any]"


@dataclass(frozen=True)
class Segments:
    """Complete arrays, with a row per period and a column per segment."""

    weights: Returns
    returns: Returns
    benchmark_weights: Returns
    benchmark_returns: Returns
    periods: pd.Index[Any]
    names: pd.Index[Any]
    has_return: NDArray[np.bool_]
    """False where the portfolio gave none, and the benchmark's stands in."""
    has_benchmark_return: NDArray[np.bool_]

    def place(self, period: int) -> str:
        """Such as " at 2020-01-31", or nothing if there is only one period."""
        return _place(self.periods, period)


def _place(periods: pd.Index[Any], period: int) -> str:
    word = "in period" if periods.dtype.kind in "iu" else "at"
    return f" {word} {describe(periods[period])}" if len(periods) > 1 else ""


def read_tables(**arguments: BySegment) -> dict[str, pd.DataFrame]:
    """Each argument with a row per period. Two must be the returns of the two sides."""
    given: dict[str, Any] = {
        name: _labelled(name, value) for name, value in arguments.items()
    }
    _require_same_kind_of_names(given)
    require_one_spelling({name: value.axes[-1] for name, value in given.items()})
    return _on_common_periods(given)


def read_segments(compounded: bool, **arguments: BySegment) -> Segments:
    """Takes `weights`, `returns`, `benchmark_weights` and `benchmark_returns`."""
    tables = read_tables(**arguments)
    periods = tables["returns"].index
    names = tables["weights"].columns.union(tables["benchmark_weights"].columns, False)
    # The tables can be large, so each is copied once, and then changed in place.
    arrays = {
        k: np.array(table.reindex(columns=names), order="C")
        for k, table in tables.items()
    }
    places = [_place(periods, t) for t in range(len(periods))]
    for side in ("", "benchmark_"):
        weights, returns = arrays[f"{side}weights"], arrays[f"{side}returns"]
        weights[np.isnan(weights)] = 0
        weights /= checked_sums(f"{side}weights", weights, places)
        for t, j in np.argwhere((weights != 0) & np.isnan(returns))[:1]:
            raise PerfbookError(
                f"{side}returns has no value for {names.tolist()[j]!r}{places[t]}, "
                f"which has a weight of {weights[t, j]:g}. A segment that is held "
                "needs its return, under the same name.",
                f"{side}returns",
            )
        for t, j in np.argwhere((returns < -1) & (compounded or len(periods) > 1))[:1]:
            raise PerfbookError(
                f"{side}returns has {returns[t, j]:g} for {names.tolist()[j]!r}"
                f"{places[t]}, a return below -100%, which cannot be compounded. If "
                "the values are percentages, divide them by 100.",
                f"{side}returns",
            )
    wildest = WILDEST
    if _is_dated(periods):  # One period's segments move together, so leave some room.
        wildest = min(2 * wildest_move(local_days(as_stamps(periods))), WILDEST)
    for side in ("", "benchmark_"):
        weights, returns = arrays[f"{side}weights"], arrays[f"{side}returns"]
        wild = (returns > wildest) | (returns < -wildest)
        if wild.any() and not _is_nearly_neutral(weights, returns, wild, wildest):
            require_segment_returns(f"{side}returns", returns, wildest)
    own, other = arrays["returns"], arrays["benchmark_returns"]
    has_own, has_other = ~np.isnan(own), ~np.isnan(other)
    np.copyto(own, other, where=~has_own)
    own[~(has_own | has_other)] = 0
    np.copyto(other, own, where=~has_other)
    return Segments(
        **arrays,
        periods=periods,
        names=names,
        has_return=has_own,
        has_benchmark_return=has_other,
    )


def _is_nearly_neutral(
    weights: Returns, returns: Returns, wild: NDArray[np.bool_], limit: float
) -> bool:
    """Longs and shorts that nearly cancel leave a small weight and a large return.

    So do percentages in a fund that is mostly cash. But those make the whole fund's
    return large too, or pass 100%, which `contribution` never gives for such a book.
    """
    typical = np.median(np.abs(np.nansum(weights * returns, axis=1)))
    return bool(
        np.abs(weights[wild]).sum() < 0.1 * np.abs(weights).sum()
        and typical < limit / 5
        and np.median(np.abs(returns[wild])) <= 1
    )


def spare_name(name: str, segments: pd.Index[Any]) -> str:
    """The name for a line of our own, in brackets if a segment has it already."""
    taken = {str(x).strip().casefold() for x in segments.get_level_values(0)}
    while name.casefold() in taken:
        name = f"[{name}]"
    return name


def _labelled(name: str, value: Any) -> pd.Series[float] | pd.DataFrame:
    """A Series by segment, or a DataFrame with its rows in the caller's order."""
    if isinstance(value, Mapping):
        by_period = any(map(pd.api.types.is_list_like, value.values()))
        keys = pd.Index(list(value))  # Never a RangeIndex: 0 and 1 are names here.
        value = (
            pd.DataFrame(dict(value)).set_axis(keys, axis=1)
            if by_period
            else pd.Series(list(value.values()), keys)
        )
    columns = read_columns(name, value, dated=isinstance(value, pd.DataFrame))
    frame = as_frame(columns.sorted_values(), columns, copy=False)
    if columns.dates is not None and columns.dates.order is not None:
        frame = frame.iloc[columns.dates.order.argsort()]
    labels = frame.index if columns.original.ndim == 1 else frame.columns
    if isinstance(labels, pd.PeriodIndex) or all(
        re.match(r"\d{4}-\d\d-\d\d", str(label)) for label in labels
    ):
        raise PerfbookError(
            f"{name} has dates where the segments should be. Pass a DataFrame with a "
            "row per period and a column per segment.",
            name,
        )
    if not labels.is_unique:
        twice = labels[labels.duplicated()].tolist()[0]
        raise PerfbookError(
            f"{name} has the segment {twice!r} twice. Merge or rename them.", name
        )
    return frame.iloc[:, 0] if columns.original.ndim == 1 else frame


def _on_common_periods(given: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """All as tables on the same rows. One set of weights serves every row."""
    frames = [name for name, value in given.items() if value.ndim == 2]
    one_period = "returns" in frames and len(given["returns"]) == 1
    if frames and not one_period and not {"returns", "benchmark_returns"} <= {*frames}:
        raise PerfbookError(
            f"{frames[0]} has a row per period, so returns and benchmark_returns must "
            "too. Pass DataFrames for many periods, and Series for one.",
            "returns",
        )
    indexes = {name: given[name].index for name in frames}
    periods, rows = _match_periods(indexes) if frames else (pd.RangeIndex(1), {})
    return {
        name: value.iloc[rows[name]].set_axis(periods)
        if value.ndim == 2
        else pd.DataFrame(np.tile(value, (len(periods), 1)), periods, value.index)
        for name, value in given.items()
    }


def _match_periods(
    indexes: dict[str, pd.Index[Any]],
) -> tuple[pd.Index[Any], dict[str, Any]]:
    """The periods, and for each of them a row of every table."""
    labelled = [name for name, index in indexes.items() if not _is_numbered(index)]
    leader = "returns" if "returns" in labelled or not labelled else labelled[0]
    periods = indexes[leader]
    if periods.is_unique and (_is_dated(periods) or periods.dtype.kind in "iuf"):
        periods = periods.sort_values()
    if _is_numbered(periods):  # Shuffled row numbers are labels, in every table.
        labelled = list(indexes)
    rows = {name: _rows(name, indexes[name], leader, periods) for name in labelled}
    for name in [name for name in indexes if name not in labelled]:
        if len(indexes[name]) != len(periods):
            raise PerfbookError(
                f"{leader} has {len(periods)} rows and {name} has "
                f"{len(indexes[name])}. Undated inputs match by position: give them "
                "equal length, or put dates on both.",
                name,
            )
        if any((order != rows[leader]).any() for order in rows.values()):
            raise PerfbookError(
                f"{name} is matched by position, but the other tables have their rows "
                "in different orders. Label its rows too, or sort them all.",
                name,
            )
        rows[name] = rows[leader]
    return periods, rows


def _is_numbered(index: pd.Index[Any]) -> bool:
    return index.equals(pd.RangeIndex(len(index)))


def _is_dated(index: pd.Index[Any]) -> bool:
    return isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)


def _rows(name: str, own: pd.Index[Any], leader: str, periods: pd.Index[Any]) -> Any:
    """The row of `own` for each of the periods, which it must match one to one."""
    if own.equals(periods):
        return np.arange(len(own))
    if _is_dated(own) and _is_dated(periods):
        numbered, target = (
            read_columns(label, pd.Series(np.arange(len(index)), index))
            for label, index in ((name, own), (leader, periods))
        )
        rows = np.nan_to_num(align(numbered, target)[:, 0], nan=-1).astype(np.intp)
    elif own.is_unique and _is_dated(own) == _is_dated(periods):
        rows = own.get_indexer(periods)
    else:
        rows = np.full(len(periods), -1)
    unmatched = [*periods[rows < 0], *own.delete(rows[rows >= 0])]
    if unmatched or len(own) != len(periods):
        raise PerfbookError(
            f"{name} and {leader} do not have the same periods: "
            f"{describe([*unmatched, periods[0]][0])} has no partner. Give all four "
            "tables the same rows, with the weights that each period starts with. "
            "If those bear the date of the period before, move them on by one row.",
            name,
        )
    return rows


def _require_same_kind_of_names(given: dict[str, Any]) -> None:
    """Segments are matched by name, or all by position."""
    labels = {name: value.axes[-1] for name, value in given.items()}
    widths = {name: len(index) for name, index in labels.items()}
    unnamed = [
        k for k, i in labels.items() if isinstance(i, pd.RangeIndex) and _is_numbered(i)
    ]
    named = [k for k, i in labels.items() if set(i) != set(range(len(i)))]
    if unnamed and named:
        raise PerfbookError(
            f"{named[0]} names its segments and {unnamed[0]} does not. Pass all four "
            "with names, or all four in the same order without.",
            unnamed[0],
        )
    if unnamed and len(set(widths.values())) > 1:
        raise PerfbookError(
            f"The numbers of segments differ: {widths}. Without names, give every "
            "segment a place in all four.",
            unnamed[0],
        )
