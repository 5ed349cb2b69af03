"""What the Python benchmarks share."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

RUNS = 3


def best(call: Callable[[], Any], clock: Callable[[], float] = time.perf_counter) -> tuple[float, Any]:
    """The least seconds of several calls, and the last answer."""
    times = []
    for _ in range(RUNS):
        start = clock()
        answer = call()
        times.append(clock() - start)
    return min(times), answer


def race(
    name: str,
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    within: float = 1e-5,
    clock: Callable[[], float] = time.perf_counter,
) -> None:
    """Prints a table's row. Both calls give numbers, which must agree."""
    (own_time, own), (other_time, other) = best(ours, clock), best(theirs, clock)
    if not np.allclose(own, other, rtol=within, atol=1e-6):
        raise SystemExit(f"{name}: the answers disagree")
    print(f"| {name} | {1e3 * own_time:.0f} ms | {1e3 * other_time:.0f} ms | {other_time / own_time:.1f}x |")
