"""A Dask cluster as an executor in which every task ends, with a result or a `RefbeltsError`."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from refbelts._base.errors import RefbeltsError
from refbelts._base.extras import require
from refbelts._inputs.exact import input_error

#: How often a task checks that the scheduler is still there, and how long closing may take.
_POLL_SECONDS, _CLOSING_SECONDS = 0.25, 3
#: How often the scheduler is asked whether it still has a worker.
_WATCH_SECONDS = 0.5


class Cluster(Executor):
    """Dask's own executor never resolves a task whose scheduler dies as its result is fetched."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def threads(self) -> int:
        """How many tasks the workers can run at once."""
        with _as_refbelts_error():
            return int(sum(self._client.nthreads().values()))

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Run a function on some worker."""
        with _as_refbelts_error():
            task = self._client.submit(function, *args, pure=False, **kwargs)
            loop = self._client.loop.asyncio_loop
            return asyncio.run_coroutine_threadsafe(self._result(task), loop)

    @contextmanager
    def watching_workers(self, had_workers: bool, warn: Callable[[str], None]) -> Iterator[None]:
        """While the body runs, say so each time that the cluster loses its last worker."""

        async def watch(had_workers: bool) -> None:
            # If the scheduler is lost, the tasks report it.
            with suppress(Exception):
                while True:
                    await asyncio.sleep(_WATCH_SECONDS)
                    has_workers = bool(await self._client.scheduler.ncores())
                    if had_workers and not has_workers:
                        warn("the cluster has lost its last worker; waiting for one")
                    had_workers = has_workers

        loop = self._client.loop.asyncio_loop
        watcher = asyncio.run_coroutine_threadsafe(watch(had_workers), loop)
        try:
            yield
        finally:
            watcher.cancel()

    async def _result(self, task: Any) -> Any:
        fetching = asyncio.ensure_future(task)
        with _as_refbelts_error():
            while not fetching.done():
                if self._client.status != "running":
                    fetching.cancel()
                    raise ConnectionError("the scheduler has gone away")
                await asyncio.wait([fetching], timeout=_POLL_SECONDS)
            return fetching.result()


@contextmanager
def _as_refbelts_error() -> Iterator[None]:
    try:
        yield
    except RefbeltsError:
        raise
    except (Exception, asyncio.CancelledError) as error:
        raise RefbeltsError(
            "the cluster failed; check that it is running, and that each of its machines has "
            f"refbelts and the same release of Dask ({_cause(error)})"
        ) from error


def _cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error)[:200]}"


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    """The cluster whose scheduler is at an address."""
    distributed = require("distributed", "dask")
    try:
        host, port = distributed.comm.get_address_host_port(address)
    except ValueError:
        host = port = None
    if not host or port not in range(1, 2**16):
        raise input_error(
            "--scheduler", address, "is no address; give one such as tcp://127.0.0.1:8786"
        )
    with ExitStack() as stack:
        # Dask logs a traceback for each failure that is reported here in one line.
        log = logging.getLogger("distributed.client")
        stack.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
        # A client that fails to start must be closed too, or it delays Python's exit by a minute.
        client = distributed.Client.__new__(distributed.Client)
        stack.callback(_close, client)
        try:
            client.__init__(address, set_as_default=False)
        except OSError as error:
            raise input_error("--scheduler", address, f"cannot be reached: {error}") from error
        except Exception as error:
            raise RefbeltsError(
                f"Dask {distributed.__version__} cannot work with the scheduler at {address}; "
                f"check that both have the same release of Dask ({_cause(error)})"
            ) from error
        yield Cluster(client)


def _close(client: Any) -> None:
    with suppress(Exception):
        client.close(timeout=_CLOSING_SECONDS)
    # Even if closing failed, the client's finaliser must not try again.
    client.status = "closed"
