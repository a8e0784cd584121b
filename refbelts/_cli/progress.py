"""Show the progress of long work on a terminal."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from refbelts._base import progress

#: Work that ends sooner than this many seconds shows nothing.
_DELAY_SECONDS = 0.7


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def time_left(seconds: float, done: int, to_do: int) -> str:
    """An estimate of the time that a stage still needs, from its mean rate so far.

    >>> time_left(30, 100, 1000), time_left(30, 0, 1000)
    (', about 5 min left', '')
    """
    if done <= 0 or to_do <= 0:
        return ""
    return f", about {_duration(seconds * to_do / done)} left"


def _count(done: int, total: int | None) -> str:
    if total:
        return f" {done}/{total}"
    return f" {done}" if done else ""


@contextmanager
def showing_progress(title: str = "Computing") -> Iterator[None]:
    """While the body runs, draw what the library reports on standard error, if it is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    latest: tuple[str, int, int | None] = (title, 0, None)
    # The time at which the stage was first reported, and how much of it was done by then.
    stage_start = time.monotonic(), 0
    finished, started = threading.Event(), time.monotonic()

    def listen(stage: str, done: int, total: int | None) -> None:
        nonlocal latest, stage_start
        if stage != latest[0] or total != latest[2] or done < latest[1]:
            stage_start = time.monotonic(), done
        latest = (stage, done, total)

    def draw() -> None:
        if finished.wait(_DELAY_SECONDS):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn

        columns = TextColumn("{task.description}", markup=False), BarColumn()
        with Progress(
            *columns,
            console=Console(stderr=True),
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as display:
            while not finished.is_set():
                stage, done, total = latest
                now, (since, before) = time.monotonic(), stage_start
                left = time_left(now - since, done - before, total - done) if total else ""
                text = f"{stage}{_count(done, total)} ({_duration(now - started)}{left})"
                for task in display.task_ids:
                    display.remove_task(task)
                display.add_task(text, total=total, completed=done)
                finished.wait(0.2)

    drawer = threading.Thread(target=draw, daemon=True)
    drawer.start()
    try:
        with progress.listening(listen):
            yield
    finally:
        finished.set()
        drawer.join()
