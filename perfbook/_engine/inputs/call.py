"""One public call: its inputs on common rows, its rates and its warnings."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from perfbook._engine.aliases import Returns
from perfbook._engine.inputs import suspicions
from perfbook._engine.inputs.cautions import pass_on, pooled
from perfbook._engine.inputs.columns import Columns, is_series, read_columns
from perfbook._engine.inputs.frequency import Frequency
from perfbook._engine.inputs.rates import RATES, require_per_period
from perfbook._engine.inputs.sharing import SharedRows
from perfbook._engine.inputs.spacing import Spacing
from perfbook._engine.inputs.written_rates import read_rate
from perfbook._engine.inputs.year import Year
from perfbook._engine.panel import panel
from perfbook._engine.problems import PerfbookError

SERIES = ("returns", "benchmark", "rf", "mar")
"""The arguments of a measure that can hold a value for each period."""


class Call(Spacing):
    """The arguments of a measure, made ready for its formula.

    In `arguments`, every series is a `Panel` with the same sorted rows. A cell that
    is missing in one of them is NaN in all, column by column. A rate is such a series
    or a float, and `periods_per_year` is a `Year`. For a formula that does not
    compound, the rows in that year are not counted, and are NaN.
    """

    def __init__(
        self,
        arguments: Mapping[str, Any],
        factors: Sequence[Columns] = (),
        compounds: bool = True,
    ) -> None:
        self.arguments = dict(arguments)
        self.inputs: list[Columns] = []
        grows = compounds and "periods_per_year" in arguments  # It annualizes growth.
        for name in dict.fromkeys([*SERIES, *RATES]):
            if name not in arguments:
                continue
            value = arguments[name]
            if isinstance(value, np.ndarray) and value.ndim == 0:
                value = value.item()
            if name not in RATES or is_series(value):
                self.inputs.append(read_columns(name, value, grows=grows))
            elif not isinstance(value, str):
                self.arguments[name] = RATES[name](name, value)
        for columns in (*self.inputs, *factors):
            suspicions.require_returns(columns)
        partners = [c for c in self.inputs[1:] if c.name not in RATES]
        rates = [c for c in self.inputs[1:] if c.name in RATES]
        shared = SharedRows(self.inputs[0], [*factors, *partners], rates)
        periods = arguments.get("periods_per_year")
        super().__init__(self.inputs[0], shared.absent, periods, shared.cautions)
        own, *others = shared.values
        self.factors = others[: len(factors)]
        series = [own, *others[len(factors) :]]
        for columns, values in zip(self.inputs, series, strict=True):
            known = shared.tally_of(columns)
            self.arguments[columns.name] = panel(values, known)
        if "periods_per_year" in arguments:
            year = self.year if compounds else Year(self._periods, np.array([np.nan]))
            self.arguments["periods_per_year"] = year
        for name in RATES:
            if name in arguments:
                self._settle_rate(name)

    def _settle_rate(self, name: str) -> None:
        """Convert a written rate, and check that any other is per period."""
        rate, returns = self.arguments[name], self.arguments["returns"]
        if isinstance(rate, str):
            rows = self.rows_for_rates.tolist()
            each = [read_rate(name, rate, n).per_period for n in rows]
            self.arguments[name] = (
                each[0] if len(set(each)) == 1 else returns * 0 + each
            )
        elif isinstance(rate, np.ndarray):  # Each column has a copy, and one will do.
            once = np.fmax.reduce(np.asarray(rate), axis=1, keepdims=True)
            require_per_period(name, once, returns, self.usual_periods)
        elif rate:
            require_per_period(name, rate, returns, self.usual_periods)

    @contextmanager
    def running(self, warn: bool = True) -> Iterator[None]:
        """While formulas run: no checks and no NumPy warnings. Ours come at the end."""
        with pooled(give=False, checked=True) as pool, np.errstate(all="ignore"):
            yield
        self.cautions |= pool | self.cautions
        if warn:
            self.warn()

    def refuse_losses_beyond_total(self) -> None:
        """Raise if an input has a return below -100%, ahead of compounding."""
        for columns in self.inputs:
            columns.refuse_losses_beyond_total()

    def warn(self) -> None:
        """Give the warnings that have been collected."""
        pass_on(self.cautions)

    def complete_rows(self, chosen: NDArray[np.bool_] | slice = slice(None)) -> Returns:
        """Some columns of the returns side by side, over the periods that all have."""
        known = {f.name for f in self.frequencies if isinstance(f, Frequency)}
        if len(known) > 1:
            raise PerfbookError(
                f"Mixed frequencies: returns has {' and '.join(sorted(known))} "
                "columns. Bring them to the slowest with aggregate_returns.",
                "returns",
            )
        values = np.asarray(self.arguments["returns"])[:, chosen]
        if len(self.returns.with_inner_gaps()):
            numbers = np.arange(self.returns.values.shape[1])[chosen]
            first, *others = map(self.returns.column, numbers)
            shared = SharedRows(first, others, [])
            values = np.hstack(shared.values)
            self.cautions |= shared.cautions
        return values[~np.isnan(values).any(axis=1)]
