"""Time a call, and find the fastest of several that agree with ours."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

Work = Callable[[], Any]

TOLERANCE = 1e-8
ROUNDS = 7
HOPELESS = 6
"""A peer's call this many times slower than the best is not timed again."""


@dataclass(frozen=True)
class Entry:
    """One way in which a library does the work."""

    library: str
    call: str
    work: Work
    as_ours: Callable[[Any], Any] = np.asarray
    """Changes the result's sign or scale to perfbook's. It is not timed."""
    expected: Work | None = None
    """What perfbook gives under the peer's definition, if that differs."""


def once(work: Work) -> tuple[float, Any]:
    """The seconds that one call takes, and its result."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def cpu_times(work: Work, repeats: int = 4) -> list[float]:
    """The processor time of some calls in a row, on one thread."""
    taken = []
    with threadpool_limits(1):
        for _ in range(repeats):
            start = time.process_time()
            work()
            taken.append(time.process_time() - start)
    return taken


def best_times(*works: Work) -> list[float]:
    """The shortest time of each, warm, in rounds that take them in turn."""
    repeats = [min(max(int(0.05 / once(work)[0]), 2), 500) for work in works]
    best = [np.inf] * len(works)
    gc.collect()
    for _ in range(ROUNDS):
        for i, work in enumerate(works):
            best[i] = min(best[i], *(once(work)[0] for _ in range(repeats[i])))
    return best


def agrees(ours: Any, theirs: Any) -> bool:
    """Whether two results match. A peer may leave out the windows that are not full."""
    ours, theirs = np.atleast_1d(ours), np.atleast_1d(np.squeeze(theirs))
    full = ours[~np.isnan(ours.reshape(len(ours), -1)).all(axis=1)]
    theirs = theirs[-len(full) :]
    return theirs.shape == full.shape and np.allclose(theirs, full, TOLERANCE, 1e-12)


def race(ours: Work, entries: list[Entry]) -> tuple[float, list[tuple[float, str]]]:
    """Our time, and the peers', fastest first. A result that differs stops the run."""
    expected, trials = ours(), []
    for entry in entries:
        result = entry.as_ours(entry.work())  # This is the warm-up too.
        if not agrees(entry.expected() if entry.expected else expected, result):
            raise AssertionError(f"{entry.library}'s {entry.call} differs from ours.")
        trials.append(once(entry.work)[0])
    limit = HOPELESS * min(trials)
    close = [entry for entry, t in zip(entries, trials, strict=True) if t <= limit]
    own, *theirs = best_times(ours, *(entry.work for entry in close))
    return own, sorted(zip(theirs, (entry.library for entry in close), strict=True))


def peak_memory(work: Work) -> int:
    """The most bytes that the call holds at once, its result included."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
