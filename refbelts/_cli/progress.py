"""Show the progress of long work on a terminal."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from refbelts._base import progress

#: Work that ends sooner than this many seconds shows nothing.
_QUIET = 0.7


@contextmanager
def showing_progress(title: str = "Computing") -> Iterator[None]:
    """While the body runs, draw what the library reports on standard error, if it is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    latest: tuple[str, int, int | None] = (title, 0, None)
    finished, started = threading.Event(), time.monotonic()

    def listen(stage: str, done: int, total: int | None) -> None:
        nonlocal latest
        latest = (stage, done, total)

    def draw() -> None:
        if finished.wait(_QUIET):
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
                count = f" {done}/{total}" if total else f" {done}" if done else ""
                text = f"{stage}{count} ({time.monotonic() - started:.0f} s)"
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
