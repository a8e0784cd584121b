"""Time calls, and print the rows of the benchmark's table."""

import time
from collections.abc import Callable, Sequence
from typing import Any


def seconds(call: Callable[[], object]) -> float:
    """The processor time of one call."""
    start = time.process_time()
    call()
    return time.process_time() - start


def race(calls: Sequence[Callable[..., object]], inputs: Sequence[tuple[Any, ...]]) -> list[float]:
    """The mean time of each call. They take turns, so that a slow spell hits all alike."""
    totals = [0.0] * len(calls)
    for call in calls:
        call(*inputs[0])
    for start in range(1, len(inputs), 20):
        for index, call in enumerate(calls):
            batch = inputs[start : start + 20]
            totals[index] += seconds(lambda f=call, b=batch: [f(*x) for x in b])
    return [total / (len(inputs) - 1) for total in totals]


def row(work: str, taken: float, ratio: str = "") -> None:
    """Print one line of the table."""
    shown = f"{taken * 1000:.3g} ms" if taken < 1 else f"{taken:.3g} s"
    print(f"| {work} | {shown} | {ratio} |", flush=True)


def least_seconds(call: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of a few calls."""
    return min(seconds(call) for _ in range(repeats))
