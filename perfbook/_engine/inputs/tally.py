"""The counts, sums and sums of squares of an array's columns, each worked out once.

An array is first treated as complete, which NumPy does fastest. A NaN in a result
betrays holes. The columns are then taken a few at a time, those that start on nearby
rows together, so that the rows before their start cost nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from perfbook._engine.aliases import Mask, PerColumn, Returns

CACHED = 130_000
"""The cells that stay in the processor's cache from one operation to the next."""

_ONE_THREAD = 10_000
"""BLAS shares a longer column among threads, which stall if the machine is busy."""

_STRIPS = 8

Chosen: TypeAlias = slice | NDArray[np.intp]
"""Some columns."""


def dot(first: Returns, second: Returns) -> PerColumn:
    """The sum of products down each column, with no array of products."""
    if len(first) > _ONE_THREAD:
        half = len(first) // 2
        return dot(first[:half], second[:half]) + dot(first[half:], second[half:])
    if first.shape[1] > second.shape[1] == 1:
        return second[:, 0] @ first
    if first.strides[0] == second.strides[0] == first.itemsize:
        return (first.T[:, None, :] @ second.T[:, :, None])[:, 0, 0]
    return np.einsum("ij,ij->j", first, second)


def column_sums(values: Returns) -> PerColumn:
    """The sum down each column."""
    # A product is faster, once it gets going.
    if values.size > 20_000 and values.shape[1] > 1:
        return np.ones(len(values)) @ values
    return np.add.reduce(values, axis=0)


def plus(piece: Returns, number: float) -> Returns:
    """The sum, for a function given to `Tally.reduce`: in place, if it got a copy."""
    return np.add(piece, number, out=piece if piece.flags.writeable else None)


def column_products(returns: Returns) -> PerColumn:
    """The product of 1 + r down each column.

    NumPy multiplies along an array one cell at a time, but two arrays many at once.
    So each column is folded into a few strips, which are multiplied together first.
    """
    factors, over = plus(returns, 1.0).T, len(returns) % _STRIPS
    strips = factors[:, over:].reshape(len(factors), _STRIPS, -1)
    folded = np.multiply.reduce(strips, axis=1, initial=None)  # It need not start at 1.
    return folded.T.copy().prod(axis=0) * factors[:, :over].prod(axis=1)


def count_true(mask: Mask) -> NDArray[np.intp]:
    """How many of each column are True."""
    narrow = np.uint16 if len(mask) < 2**16 else np.uint32
    return np.add.reduce(mask.view(np.uint8), axis=0, dtype=narrow).astype(np.intp)


def repeats_a_column(values: Returns) -> bool:
    """Whether it is one column, broadcast to several."""
    return values.shape[1] > 1 and values.strides[1] == 0


def cut(values: Returns, start: int, columns: Chosen) -> Returns:
    """Some columns from a row on: a view for a slice, and else a copy."""
    return values.T[columns, start:].T


class Holes(NamedTuple):
    """Where an array is NaN."""

    missing: Mask
    counts: NDArray[np.intp]
    """The NaN in each column."""
    first: NDArray[np.intp]
    """The row of each column's first value, or 0 if it has none."""

    def only_at_start(self) -> bool:
        """Whether every column has a value in each row from some row on."""
        return np.array_equal(self.counts, self.first)


class Tally:
    """Lives no longer than one public call, so it cannot go stale."""

    def __init__(
        self, values: Returns, holes: Holes | None = None, grows: bool = False
    ) -> None:
        """If the `holes` are given, what the values hold there is passed over.

        `grows` says that the products are more likely to be wanted than the sums.
        """
        self.values, self._grows = values, grows
        if holes:
            self.holes = holes
        self._known: dict[str, PerColumn] = {}

    @cached_property
    def holes(self) -> Holes | None:
        """None if the array is complete."""
        values = self.values
        # Late starters show in the first row, which saves a pass over a large array.
        if values.size <= CACHED or not np.isnan(values[0]).any():
            squares = dot(values, values)
            if not np.isnan(squares).any():
                self._keep(squares=squares)
                return None
        missing = np.isnan(values)
        first = missing.argmin(axis=0)
        if np.count_nonzero(missing) == first.sum():  # Quicker than column by column
            return Holes(missing, first, first)
        return Holes(missing, count_true(missing), first)

    def counts(self) -> PerColumn:
        """The numbers of values."""
        if "counts" not in self._known:
            counts = np.full(self.values.shape[1], float(len(self.values)))
            self._keep(counts=counts - self.holes.counts if self.holes else counts)
        return self._known["counts"]

    def sums(self) -> PerColumn:
        """0 for a column with no value."""
        if "sums" not in self._known:
            if self.holes:
                self._add_up("sums", column_sums)
            else:
                self._keep(sums=column_sums(self.values))
        return self._known["sums"]

    def squares(self) -> PerColumn:
        """The sums of squares."""
        if "squares" not in self._known and self.holes:
            if repeats_a_column(self.values) and self.holes.only_at_start():
                self._add_up_one_column(self.holes.first)
            elif self._grows and self.values.size > CACHED:
                self._add_up("products", column_products)
            else:
                self._add_up("sums", column_sums)
        return self._known["squares"]

    def products(self) -> PerColumn:
        """Of 1 + r. It is 1 for a column with no value."""
        if "products" not in self._known:
            self._keep(products=self.reduce(column_products))
        return self._known["products"]

    def goes_below(self, limit: float) -> bool:
        """Whether any value is below a negative limit. Small squares rule it out."""
        return bool((self.squares() >= limit**2).any() and self._lowest < limit)

    @cached_property
    def _lowest(self) -> float:
        return float(np.fmin.reduce(self.values, axis=None))

    def _add_up(self, name: str, function: Callable[[Returns], PerColumn]) -> None:
        """Filling the holes is the main cost, so one pass gives the squares too."""
        squares, result = self.reduce(lambda x: np.array([dot(x, x), function(x)]))
        self._keep(squares=squares, **{name: result})

    def _add_up_one_column(self, first: NDArray[np.intp]) -> None:
        """The columns are the same from different rows on, so running sums serve."""
        backwards, rows = self.values[::-1, 0], len(self.values) - 1 - first
        self._keep(sums=backwards.cumsum()[rows], squares=(backwards**2).cumsum()[rows])

    def _keep(self, **results: PerColumn) -> None:
        for name, result in results.items():
            result.flags.writeable = False
            self._known.setdefault(name, result)

    def groups(self, cells: int) -> Iterator[tuple[int, Chosen]]:
        """The columns in groups of about so many cells, each after its first row."""
        rows, width = self.values.shape
        if not self.holes:
            yield from neighbours(self.values, cells)
            return
        first, left = self.holes.first, np.arange(width)
        # Where each row lies together in memory, only neighbours are quick to fetch.
        if rows * width > cells and self.holes.missing.flags.f_contiguous:
            left = first.argsort()
        else:
            first = np.zeros_like(first)
        while len(left):
            start = int(first[left[0]])
            step = max(cells // (rows - start), 1)
            yield start, left[:step]
            left = left[step:]

    def reduce(
        self,
        function: Callable[..., Returns],
        *others: Returns,
        blank: float = 0.0,
        cells: int = CACHED,
    ) -> Returns:
        """function(values, *others), by groups of columns, with `blank` for each NaN.

        It must not matter how many blanks come before a column's first value. The
        `others` have the same holes.
        """
        groups = list(self.groups(cells))
        results = [
            function(*(self._filled(x, *group, blank) for x in (self.values, *others)))
            for group in groups
        ]
        return joined(results, [columns for _, columns in groups])

    def _filled(
        self, values: Returns, start: int, columns: Chosen, blank: float
    ) -> Returns:
        piece = cut(values, start, columns)
        if not self.holes:
            piece.flags.writeable = False  # It is a view.
            return piece
        end = self._holes_end[columns].max()
        missing = self.holes.missing.T[columns, start:end].T
        np.copyto(piece[: end - start], blank, where=missing)
        return piece

    @cached_property
    def _holes_end(self) -> NDArray[np.intp]:
        """For each column, a row from which on it is complete."""
        assert self.holes is not None
        _, counts, first = self.holes
        return np.where(counts == first, first, len(self.values))

    def part(self, values: Returns, columns: Chosen) -> Tally:
        """The tally of the values of one of the `groups`, with what is known of it."""
        part = Tally(values)
        part._keep(**{name: known[columns] for name, known in self._known.items()})
        if not self.holes:
            part.holes = None
        return part


def neighbours(values: Returns, cells: int) -> Iterator[tuple[int, Chosen]]:
    """Like `Tally.groups`, but with the columns in order and all their rows."""
    step = max(cells // len(values), 1)
    for j in range(0, values.shape[1], step):
        yield 0, slice(j, j + step)


def joined(results: list[Any], groups: list[Any]) -> Returns:
    """The results of some groups of columns as one, in the order of the columns."""
    result = np.concatenate(results, axis=-1)
    if isinstance(groups[0], slice):
        return result
    return result.take(np.concatenate(groups).argsort(), axis=-1)
