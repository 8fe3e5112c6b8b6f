"""Time perfbook beside its peers, and print the tables of the book's appendix.

Usage: python benchmarks/run.py [PART ...], in the environment of `make benchmark`.
"""

import inspect
import os
import platform
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import holdings
import numpy as np
import pandas as pd
import quantstats
from peers import RATE, YEAR, Field
from timing import Entry, Work, agrees, best_times, cpu_times, peak_memory, race

import perfbook as pb

ROWS, WINDOW = 2520, 252
NINE = {
    "annualized_sharpe_ratio": "Sharpe ratio",
    "sortino_ratio": "Sortino ratio",
    "annualized_volatility": "Volatility",
    "annualized_return": "Annualized return",
    "max_drawdown": "Maximum drawdown",
    "calmar_ratio": "Calmar ratio",
    "beta": "Beta",
    "omega_ratio": "Omega ratio",
    "value_at_risk": "Historical VaR",
}
PACKAGES = (
    *("numpy", "pandas", "empyrical-reloaded", "bottleneck", "vectorbt"),
    *("vectorbt-rust", "numba", "quantstats", "pyperfanalytics", "perfattr"),
)


def panel(rows: int, columns: int) -> tuple[pd.DataFrame, pd.Series]:
    """Funds that follow a fat-tailed market, and the market."""
    rng = np.random.default_rng(0)
    dates = pd.bdate_range(end="2024-12-31", periods=rows).tolist()
    market = 0.0003 + 0.007 * rng.standard_t(5, rows)
    funds = rng.uniform(0.5, 1.5, columns) * market[:, None]
    funds += 0.005 * rng.standard_t(5, (rows, columns))
    funds[0] = 0.001  # After a first loss, vectorbt's drawdown would differ from ours.
    frame = pd.DataFrame(funds, dates).add_prefix("fund ")
    return frame, pd.Series(market, dates, name="market")


def ours(
    name: str,
    frame: Any,
    market: pd.Series,
    window: int | None = None,
    over: Any = pb.rolling,
) -> Work:
    """Our public call on labelled data, with the frequency left to be inferred."""
    measure, series = getattr(pb, name), (frame, market)[: 1 + (name == "beta")]
    takes = inspect.signature(measure).parameters
    # No peer's Calmar ratio takes a rate.
    rate = {k: RATE for k in ("rf", "mar") if k in takes and name != "calmar_ratio"}
    if window is None:
        return partial(measure, *series, **rate)
    return partial(over, measure, *series, window=window, **rate)


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def header(title: str, *names: str) -> str:
    return f"\n## {title}\n\n{row(*names)}\n|---|{'--:|' * (len(names) - 1)}"


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{2 if seconds < 0.001 else 1 if seconds < 0.1 else 0}f}"


def times(ratio: float) -> str:
    return f"{ratio:.{1 if ratio >= 2 else 2}f}"


def with_holes(frame: pd.DataFrame, missing: np.ndarray) -> pd.DataFrame:
    """Stored by columns, and with each fund's first return a gain, as in `panel`."""
    values = np.array(frame.mask(missing), order="F")
    values[missing.argmin(axis=0), np.arange(values.shape[1])] = 0.001
    return pd.DataFrame(values, frame.index, frame.columns, copy=False)


def before_launch(columns: int) -> np.ndarray:
    """Funds start on any day that leaves them a year's record."""
    starts = np.random.default_rng(1).integers(0, ROWS - YEAR, columns)
    return np.arange(ROWS)[:, None] < starts


def _against_peers(title: str, frame: pd.DataFrame, market: pd.Series) -> Iterator[str]:
    yield header(
        title,
        *("measure", "perfbook, ms", "fastest NumPy or Numba peer", "its ms"),
        *("times faster", "with vectorbt's Rust engine"),
    )
    ratios = []
    for name, entries in Field(frame, market).whole_record().items():
        own, field = race(ours(name, frame, market), entries)
        theirs, peer = next(entry for entry in field if "rust" not in entry[1])
        ratios.append([theirs / own, field[0][0] / own])
        yield row(NINE[name], ms(own), peer, ms(theirs), *map(times, ratios[-1]))
    means = np.exp(np.log(ratios).mean(axis=0))
    yield row("Geometric mean", "", "", "", *map(times, means))


def ragged() -> Iterator[str]:
    frame, market = panel(ROWS, 1000)
    frame = with_holes(frame, before_launch(1000))
    return _against_peers("1,000 funds that start on different dates", frame, market)


def complete() -> Iterator[str]:
    return _against_peers("1,000 funds with complete records", *panel(ROWS, 1000))


def other_panels() -> Iterator[str]:
    frame, market = panel(ROWS, 1000)
    rng, early = np.random.default_rng(2), before_launch(1000)
    closings = rng.integers(early.sum(axis=0) + YEAR, ROWS + 1)
    closed = (np.arange(ROWS)[:, None] >= closings) & (np.arange(1000) % 3 == 0)
    holidays = (rng.random((ROWS, 5)) < 0.02)[:, np.arange(1000) % 5]
    usual = with_holes(frame, early)
    by_rows = np.ascontiguousarray(usual)
    panels = {
        "a third close early": with_holes(frame, early | closed),
        "all have holidays": with_holes(frame, early | holidays),
        "stored by rows": pd.DataFrame(by_rows, frame.index, frame.columns, copy=False),
    }
    yield header("Other panels: times slower than the first", "measure", *panels)
    for name, label in NINE.items():
        works = (ours(name, x, market) for x in (usual, *panels.values()))
        base, *others = best_times(*works)
        yield row(label, *(times(other / base) for other in others))


def varying_rate() -> Iterator[str]:
    frame, market = panel(ROWS, 1000)
    frame = with_holes(frame, before_launch(1000))
    rate = pd.Series(np.linspace(0, 2 * RATE, ROWS), frame.index)
    yield header(
        "The first panel, with a rate for each day",
        *("measure", "perfbook, ms", "times slower than with a constant"),
    )
    for name, option in (
        ("annualized_sharpe_ratio", "rf"),
        ("sortino_ratio", "mar"),
        ("beta", "rf"),
    ):
        constant = ours(name, frame, market)
        base, own = best_times(constant, partial(constant, **{option: rate}))
        yield row(NINE[name], ms(own), times(own / base))


def rolling() -> Iterator[str]:
    frame, market = panel(ROWS, 100)
    yield header(
        f"100 columns, rolling over {WINDOW} days",
        *("measure", "perfbook, ms", "fastest peer", "its ms", "times faster"),
    )
    for name, entries in Field(frame, market).rolling(WINDOW).items():
        own, ((theirs, peer), *_) = race(ours(name, frame, market, WINDOW), entries)
        yield row(NINE[name], ms(own), peer, ms(theirs), times(theirs / own))


def against_pandas() -> Iterator[str]:
    frame, _ = panel(ROWS, 100)
    moving, roll = frame.rolling(WINDOW), partial(pb.rolling, window=WINDOW)

    def sharpe() -> pd.DataFrame:
        growing = (frame - RATE).expanding()
        return growing.mean() / growing.std()

    def span() -> pd.DataFrame:
        return frame.rolling("365D").std()

    pairs = {
        "Expanding Sharpe ratio": (
            partial(pb.expanding, pb.sharpe_ratio, rf=RATE),
            sharpe,
        ),
        "Rolling historical VaR": (
            partial(roll, pb.value_at_risk),
            lambda: -moving.quantile(0.05),
        ),
        "Rolling skewness": (partial(roll, pb.skewness, method="fisher"), moving.skew),
        "Rolling kurtosis": (partial(roll, pb.kurtosis, method="fisher"), moving.kurt),
        'Standard deviation over "365D"': (
            partial(pb.rolling, pb.standard_deviation, window="365D"),
            span,
        ),
    }
    yield header(
        "100 columns, against pandas' windows",
        *("work", "perfbook, ms", "pandas, ms", "ours over pandas'"),
    )
    for label, (work, by_pandas) in pairs.items():
        own, ((theirs, _),) = race(
            partial(work, frame), [Entry("pandas", label, by_pandas)]
        )
        yield row(label, ms(own), ms(theirs), times(own / theirs))


def one_series() -> Iterator[str]:
    frame, market = panel(ROWS, 1)
    fund = frame.iloc[:, 0]
    yield header(
        "One series", "work", "perfbook, ms", "against", "its ms", "ours over theirs"
    )

    summary = partial(pb.tables.summary, fund, market)
    metrics = partial(
        quantstats.reports.metrics, fund, market, display=False, mode="full"
    )
    _require_same_summary(summary().droplevel(0).iloc[:, 0], metrics()["Strategy"])
    own, theirs = best_times(summary, metrics)
    yield _beside("`tables.summary`", own, "QuantStats' full metrics", theirs)

    sharpe = ours("annualized_sharpe_ratio", fund, market)
    own, ((theirs, _),) = race(sharpe, Field(frame, market).one_sharpe_ratio())
    yield _beside("Sharpe ratio", own, "empyrical", theirs)

    values = fund.to_numpy()
    resample = partial(pb.bootstrap, pb.sharpe_ratio, fund, resamples=10_000)

    def draw(batch: int) -> None:
        rng = np.random.default_rng(0)
        for _ in range(10_000 // batch):
            values.take(rng.integers(ROWS, size=(batch, ROWS)))

    own, *draws = best_times(resample, *(partial(draw, n) for n in (10, 40, 10_000)))
    yield _beside("Bootstrap, 10,000 resamples", own, "drawing them", min(draws))

    settle = partial(
        pb.reconcile, pb.sharpe_ratio, fund, reported="0.812", rf="3%/year"
    )
    own, theirs = best_times(settle, sharpe)
    yield _beside("`reconcile`, Sharpe ratio", own, "one Sharpe ratio", theirs)

    longer, its_market = panel(10 * ROWS, 1)
    own, theirs = best_times(
        partial(pb.tables.summary, longer.iloc[:, 0], its_market), summary
    )
    yield _beside("`tables.summary`, 10 times the rows", own, "2,520 rows", theirs)

    own, theirs = _import_times("perfbook", "pandas")
    yield _beside("`import perfbook`", own, "`import pandas`", theirs)


def _beside(work: str, own: float, other: str, theirs: float) -> str:
    return row(work, ms(own), other, ms(theirs), times(own / theirs))


def _require_same_summary(summary: pd.Series, metrics: pd.Series) -> None:
    """QuantStats rounds its table to two decimals."""
    for our_label, label, sign in (
        ("Annualized Sharpe ratio", "Sharpe", 1),
        ("Annualized volatility", "Volatility (ann.)", 1),
        ("Maximum drawdown", "Max Drawdown", -1),
        ("Beta", "Beta", 1),
    ):
        if abs(summary[our_label] - sign * float(metrics[label])) > 0.0051:
            raise AssertionError(f"QuantStats' {label} differs from ours.")


def _import_times(*modules: str) -> list[float]:
    """Each in a new interpreter, whose own start is not counted."""
    code = "from time import perf_counter as t; t0 = t(); import {}; print(t() - t0)"
    with tempfile.TemporaryDirectory() as cache:  # Both get compiled bytecode.
        env = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        run = partial(subprocess.check_output, env=env)
        rounds = [
            [float(run([sys.executable, "-c", code.format(m)])) for m in modules]
            for _ in range(15)
        ]
    return list(np.min(rounds, axis=0))


def reading() -> Iterator[str]:
    frame = panel(ROWS, 100)[0].round(6).rename_axis("date")
    yield header(
        "A CSV file of 100 columns", "work", "ms", "against", "its ms", "times slower"
    )
    with tempfile.TemporaryDirectory() as folder:
        commas, points = Path(folder, "commas.csv"), Path(folder, "points.csv")
        frame.to_csv(commas, sep=";", decimal=",", float_format="%.6f")
        frame.to_csv(points, float_format="%.6f")
        works = [partial(pb.read_returns, path) for path in (commas, points)]
        if not all(agrees(frame, work()) for work in works):
            raise AssertionError("A file was not read as it was written.")
        own, theirs = best_times(*works)
    yield _beside("`read_returns`, decimal commas", own, "decimal points", theirs)


def attribution() -> Iterator[str]:
    yield header(
        "From positions to linked effects: 500 securities, five years of days",
        *("segments", "perfbook, CPU ms", "perfattr, CPU ms", "times faster"),
        *("times slower, 10 times the rows", "the same, on the first call"),
    )
    books, longer = (holdings.books(days, 500) for days in (5 * YEAR, 50 * YEAR))
    for by in ("sector", "security"):
        own = partial(holdings.by_perfbook, *books, by)
        theirs = holdings.by_perfattr(*books, by)
        holdings.require_agreement(own(), theirs(), by)
        larger = partial(holdings.by_perfbook, *longer, by)
        rounds = [[cpu_times(work) for work in (own, theirs, larger)] for _ in range(4)]
        taken = np.min(rounds, axis=0)
        (base, peer, warm), first = taken.min(axis=1), taken[:, 0]
        ratios = peer / base, warm / base, first[2] / first[0]
        yield row(by, ms(base), ms(peer), *map(times, ratios))


def growth() -> Iterator[str]:
    yield header(
        "Ten times the data",
        *("measure", "times slower, 10 times the rows"),
        *("10 times the columns", "peak memory over input"),
    )
    wide, narrow = (
        [panel(ROWS, n), panel(10 * ROWS, n), panel(ROWS, 10 * n)] for n in (1000, 100)
    )
    cases = {NINE[name]: (partial(ours, name), wide) for name in NINE}
    for name in ("annualized_sharpe_ratio", "sortino_ratio", "beta", "max_drawdown"):
        cases[f"{NINE[name]}, rolling"] = partial(ours, name, window=WINDOW), narrow
    for name in (
        "annualized_sharpe_ratio",
        "annualized_return",
        "beta",
        "max_drawdown",
    ):
        work = partial(ours, name, window=WINDOW, over=pb.expanding)
        cases[f"{NINE[name]}, expanding"] = work, narrow
    for label, (make, panels) in cases.items():
        works = [make(*data) for data in panels]
        base, *larger = best_times(*works)
        memory = max(
            peak_memory(work) / (8 * data[0].size)
            for work, data in zip(works, panels, strict=True)
        )
        share = f"{memory:.1f}" if memory >= 0.1 else "under 0.1"
        yield row(label, *(times(t / base) for t in larger), share)


def machine() -> Iterator[str]:
    info, processor = Path("/proc/cpuinfo"), platform.processor()
    for line in info.read_text().splitlines() if info.exists() else ():
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    yield (
        f"\n## Machine and versions\n\n{processor}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}; {packages}."
    )


PARTS: dict[str, Callable[[], Iterator[str]]] = {
    part.__name__: part
    for part in (
        *(ragged, complete, other_panels, varying_rate, rolling, against_pandas),
        *(one_series, reading, attribution, growth, machine),
    )
}

if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="(?!perfbook)")
    for part in sys.argv[1:] or PARTS:
        for line in PARTS[part]():
            print(line, flush=True)
