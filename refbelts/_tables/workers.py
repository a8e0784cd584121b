"""Where the rows are computed: in this process, in several, or on a Dask cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any, NamedTuple

from refbelts._base.errors import InputError, RefbeltsError

#: Enough that one slow task leaves no worker idle for long.
_TASKS_PER_WORKER = 8
#: Windows allows a pool no more.
_MAX_WINDOWS_PROCESSES = 61


class Workers(NamedTuple):
    """An executor, and how many tasks keep it busy."""

    executor: Executor | None = None
    ahead: int = 1


def start_workers(
    jobs: int | None, scheduler: str | None, warn: Callable[[str], None]
) -> AbstractContextManager[Workers]:
    """The workers that `--jobs` or `--scheduler` ask for."""
    if scheduler is None:
        return nullcontext(Workers()) if jobs in (None, 1) else _processes(jobs or 1)
    if jobs is not None:
        raise InputError("--jobs and --scheduler clash; give only one")
    return _cluster(scheduler, warn)


class _Pool(ProcessPoolExecutor):
    """Workers are started as tasks are submitted, and that step must not be interrupted."""

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with _uninterrupted():
            return super().submit(function, *args, **kwargs)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Defer Ctrl-C in this process, and block it in the processes that are started meanwhile.

    They inherit the mask. The handlers are needed too, since another thread may take the signal,
    and a worker whose start is cut short prints a traceback.
    """
    caught: list[int] = []

    def deliver() -> None:
        if caught:
            signal.raise_signal(caught[0])

    with ExitStack() as stack:
        stack.callback(deliver)
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if callable(handler := signal.getsignal(number)):
                    stack.callback(signal.signal, number, handler)
                    signal.signal(number, lambda received, _: caught.append(received))
        if sys.platform != "win32":
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


@contextmanager
def _processes(jobs: int) -> Iterator[Workers]:
    if sys.platform == "win32":
        jobs = min(jobs, _MAX_WINDOWS_PROCESSES)
    # A fork would copy the locks of the thread that draws the progress.
    context = multiprocessing.get_context("spawn")
    theirs, ours = context.Pipe(duplex=False)
    with theirs, ours, _Pool(jobs, context, _exit_with_parent, (theirs,)) as pool:
        try:
            yield Workers(pool, _TASKS_PER_WORKER * jobs)
        except BrokenExecutor as error:
            raise RefbeltsError("a worker process died; try again with fewer --jobs") from error
        except BaseException:
            ours.close()
            raise


def _exit_with_parent(parent_pipe: Any) -> None:
    """End this worker, even in mid-row, once the main process gives up or is killed."""

    def watch() -> None:
        try:
            parent_pipe.recv()
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _cluster(address: str, warn: Callable[[str], None]) -> Iterator[Workers]:
    from refbelts._tables.cluster import connected

    with connected(address) as cluster:
        threads = cluster.threads()
        if not threads:
            warn("the cluster has no workers yet; waiting for one")
        with cluster.watching_workers(threads > 0, warn):
            # A cluster may grow, so even a small one is sent tasks to spare.
            yield Workers(cluster, _TASKS_PER_WORKER * max(threads, 8))
