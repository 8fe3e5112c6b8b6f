"""The columns beside prices that are no funds: open, high, low, counts, percentages."""

from dataclasses import dataclass, field

import numpy as np

from perfbook._engine.aliases import Returns
from perfbook.reading.columns.shapes import WIDEST, Shape, is_whole
from perfbook.reading.columns.values import says_percent
from perfbook.reading.columns.vocabulary import (
    ADJUSTED,
    CLOSES,
    field_of,
    kind_of,
    stem_of,
    words,
)
from perfbook.reading.layouts.table import Field

_FEWEST = 20
"""The rows that it takes for numbers alone to tell what a column is."""
_WIDEST_RANGE = 5
_PHRASES = {
    "open": "an opening price",
    "high": "a high",
    "low": "a low",
    "volume": "a volume",
    "vol": "a volume",
    "close": "a close, beside the adjusted close",
}
_OTHER = "another field of a price download"


@dataclass
class Extras:
    """What a table of prices holds beside its series."""

    left_out: dict[Field, str] = field(default_factory=dict)
    closes: list[Field] = field(default_factory=list)
    """The column that stands for each share of a price download."""
    adjusted: list[Field] = field(default_factory=list)
    """The closes that have the dividends in them."""


def find_extras(fields: list[Field], shapes: dict[Field, Shape]) -> Extras:
    """The columns to leave out, by their names, and by any shapes that are given."""
    extras = _named_downloads(fields)
    rest = [f for f in fields if f not in extras.left_out and f not in extras.closes]
    priced = any(kind_of(f.heading) == "price" for f in fields)
    found = {f: why for f in rest if (why := _no_price(f, shapes, priced))}
    if extras.closes or len(found) < len(rest):
        extras.left_out |= found
    if not extras.closes and len(fields) <= WIDEST:
        kept = {f: shape for f, shape in shapes.items() if f not in extras.left_out}
        _find_bars(kept, extras)
    if extras.closes:
        extras.left_out |= {f: _OTHER for f in rest if "%" in f.heading}
    return extras


def _named_downloads(fields: list[Field]) -> Extras:
    """Of each share in a price download, the adjusted close or else the close."""
    shares: dict[tuple[str, ...], dict[str, Field]] = {}
    for column in fields:
        if found := field_of(column.heading):
            shares.setdefault(found[0], {})[found[1]] = column
    extras = Extras()
    for own in shares.values():
        close = next((key for key in CLOSES if key in own), None)
        if close is None or len(own) == 1:
            continue
        if close in ADJUSTED or "volume" in own or {"open", "high", "low"} <= set(own):
            extras.closes.append(used := own.pop(close))
            # yfinance lists dividends and splits beside a close that it has adjusted.
            if close in ADJUSTED or "stocksplits" in own:
                extras.adjusted.append(used)
            for key, column in own.items():
                if kind_of(column.heading) != "distribution":
                    extras.left_out[column] = _PHRASES.get(key, _OTHER)
    return extras


def _no_price(column: Field, shapes: dict[Field, Shape], priced: bool) -> str | None:
    """Such as "a volume", if the column counts shares or money."""
    ticker, kind = stem_of(column.heading), kind_of(column.heading)
    is_yield = priced and words(column.heading) == ("dividend", "yield")
    if says_percent(column) or column.percent or is_yield:
        return "a percentage"
    # "High Volume" may be a portfolio, but then its prices are no whole numbers.
    if kind in ("volume", "share count") and (not ticker or is_whole(column.values)):
        return f"a {kind}"
    if kind == "size" and priced and not ticker:
        return "the fund's size"
    if (shape := shapes.get(column)) is None:
        return None
    if kind == "holding" and priced and not ticker and shape.unchanged >= 0.5:
        return "a share count"
    if not shape.bounces() or len(shape.rows) < _FEWEST or kind:
        return None
    # Deposits may bounce too, but they are smaller than the value beside them.
    largest = max((s.level for s in shapes.values() if not s.bounces()), default=0)
    is_count = shape.level >= max(largest, 1000) and is_whole(shape.amounts)
    return "a volume" if is_count else None


def _find_bars(shapes: dict[Field, Shape], extras: Extras) -> None:
    """Add four neighbours that are an open, a high, a low and a close, in any order."""
    fields = list(shapes)
    for start in range(len(fields) - 3):
        four = fields[start : start + 4]
        block = np.array([column.values[-250:] for column in four])
        # One share's prices are on the same days, but for an odd gap.
        known = block > 0
        if known.all(axis=0).sum() < max(0.9 * known.any(axis=0).sum(), 3):
            continue
        if (roles := _bar(block := block[:, known.all(axis=0)])) is None:
            continue
        *others, close = (four[j] for j in roles)
        wild = max(5 * shapes[close].typical_move, 0.1)
        counts = (f for f in shapes if f not in four and is_whole(f.values))
        volumes = [f for f in counts if shapes[f].typical_move > wild]
        has_volume = volumes or "a volume" in extras.left_out.values()
        if has_volume or block.shape[1] >= _FEWEST:
            extras.closes.append(close)
            extras.left_out |= dict(zip(others, _PHRASES.values(), strict=False))
            extras.left_out |= dict.fromkeys(volumes, "a volume")
            return


def _bar(block: Returns) -> tuple[int, int, int, int] | None:
    """Which of four rows are the open, the high, the low and the close, if they are."""
    low, one, other, high = np.argsort(block.sum(axis=1)).tolist()
    # Neither of the two in the middle stays above the other.
    rises = np.count_nonzero(block[one] > block[other])
    falls = np.count_nonzero(block[one] < block[other])
    if min(rises, falls) <= 0.2 * block.shape[1]:
        return None
    if ((block <= block[high]) & (block >= block[low])).all(axis=0).mean() < 0.98:
        return None
    # A period's range is a few of its moves. Four funds lie much further apart.
    moves = np.abs(np.diff(block[[one, other]])).mean()
    if (block[high] - block[low]).mean() > _WIDEST_RANGE * moves:
        return None
    # An open is nearer to the close before it than to its own. Two funds are not.
    body = np.median(np.abs(block[one] - block[other]))
    gap, opening, close = min(
        (np.median(np.abs(block[o, 1:] - block[c, :-1])), o, c)
        for o, c in ((one, other), (other, one))
    )
    return (opening, high, low, close) if gap < 0.75 * body else None
