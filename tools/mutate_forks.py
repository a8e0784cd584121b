"""Run collected tests in forks, so that a mutant costs no import and leaves nothing behind."""

import contextlib
import json
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pytest

#: A test is stopped after half a second of CPU time, plus this many times its own time.
PATIENCE = 5
MAX_BYTES = 2 << 30


@dataclass(frozen=True)
class Test:
    """A pytest item that passes, its CPU time, and the lines of one module that it runs."""

    item: Any
    seconds: float
    lines: frozenset[int]

    @property
    def file(self) -> str:
        return self.item.nodeid.partition("::")[0]


def _in_fork(work: Callable[[], Iterator[Any]]) -> tuple[list[Any], bool]:
    """What `work` yields in a fork until it ends or raises, and whether it ran out of time."""
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            for stream in (1, 2):  # GMP prints a message before it aborts.
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            with open(writing, "w") as pipe:
                for value in work():
                    print(json.dumps(value), file=pipe, flush=True)
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading) as pipe:
        values = [json.loads(line) for line in pipe]
    _, status = os.waitpid(child, 0)
    return values, os.waitstatus_to_exitcode(status) == -signal.SIGPROF


def _run(item: Any) -> None:
    """Raise if the test fails. One that skips itself does not fail."""
    with contextlib.suppress(pytest.skip.Exception):
        item.ihook.pytest_runtest_setup(item=item)
        item.runtest()
    item.ihook.pytest_runtest_teardown(item=item, nextitem=None)


def measure(item: Any, filename: str) -> Test | None:
    """Run a test unmutated, or give None if it fails.

    It runs alone, since a cache that another test has filled would hide lines and time.
    """
    lines = set()

    def trace(frame: Any, event: str, argument: Any) -> Any:
        if frame.f_code.co_filename != filename:
            return None
        lines.add(frame.f_lineno)
        return trace

    def work() -> Iterator[Any]:
        start = time.process_time()
        sys.settrace(trace)
        _run(item)
        sys.settrace(None)
        yield time.process_time() - start, sorted(lines)

    values, _ = _in_fork(work)
    if not values:
        return None
    seconds, reached = values[0]
    return Test(item, seconds, frozenset(reached))


def first_failure(tests: list[Test], plant: Callable[[], None]) -> tuple[Test | None, bool]:
    """The first test that fails once a fault is planted, and whether it ran out of time."""

    def work() -> Iterator[str]:
        plant()
        yield "planted"
        for test in tests:
            signal.setitimer(signal.ITIMER_PROF, 0.5 + PATIENCE * test.seconds)
            _run(test.item)
            yield "passed"

    values, timed_out = _in_fork(work)
    if not values:
        raise RuntimeError("the fault could not be planted")
    passed = len(values) - 1
    return (tests[passed], timed_out) if passed < len(tests) else (None, False)
