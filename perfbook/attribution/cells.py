"""Add up the effects of every segment in every period, without holding them all."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from perfbook._engine.aliases import PerPeriod, Returns
from perfbook._engine.inputs.segments import Segments

Effects: TypeAlias = dict[str, PerPeriod]

_CELLS_AT_ONCE = 50_000


@dataclass(frozen=True)
class CellEffects:
    """A table for each effect, with a row per period and a column per segment."""

    given: Segments
    formula: Callable[[Returns, Returns, Returns, Returns], Effects]

    def effects(self, periods: slice = slice(None)) -> Effects:
        w, r = self.given.weights[periods], self.given.returns[periods]
        W = self.given.benchmark_weights[periods]
        b = self.given.benchmark_returns[periods]
        return self.formula(w, r, W, b)

    def by_period(self) -> Effects:
        """Each effect's sum over the segments, as a column."""
        sums: dict[str, list[PerPeriod]] = {}
        for periods in self._blocks():
            for name, effect in self.effects(periods).items():
                sums.setdefault(name, []).append(effect.sum(axis=1, keepdims=True))
        return {name: np.vstack(parts) for name, parts in sums.items()}

    def by_segment(self, factors: Effects) -> Effects:
        """Each effect's sum over the periods, each period times its linking factor."""
        sums = {name: np.zeros(len(self.given.names)) for name in factors}
        for periods in self._blocks():
            for name, effect in self.effects(periods).items():
                sums[name] += factors[name][periods, 0] @ effect
        return sums

    def _blocks(self) -> list[slice]:
        step = 1 + _CELLS_AT_ONCE // len(self.given.names)
        return [slice(t, t + step) for t in range(0, len(self.given.periods), step)]
