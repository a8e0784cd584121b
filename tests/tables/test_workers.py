import multiprocessing
import os
import queue
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

from refbelts import RefbeltsError
from refbelts._cli.main import run
from refbelts._tables.compute import Job
from refbelts._tables.workers import start_workers

COMMAND = [sys.executable, "-m", "refbelts", "table"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")


@pytest.fixture(scope="module")
def same_bytes(tmp_path_factory):
    """Whether a run with some flags writes what a serial run does."""
    folder = tmp_path_factory.mktemp("workers")
    rows = [f"S{k},{k % 23 - 1},{k / 16}\n" for k in range(150)]
    (folder / "in.csv").write_text("name,n,background\n" + "".join(rows) + "last,x,1\n")

    def written(*flags):
        assert run(["table", str(folder / "in.csv"), "-o", str(folder / "out.csv"), *flags]) == 1
        data = (folder / "out.csv").read_bytes()
        (folder / "out.csv").unlink()
        return data

    serial = written()
    assert serial.count(b"\n") == 152
    return lambda *flags: written(*flags) == serial


def cluster_of(workers):
    # Dask opens its HTTP port even with no dashboard, so that is held to loopback as well.
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


def test_two_jobs_write_the_same_bytes_as_one(same_bytes):
    assert same_bytes("--jobs", "2")


@pytest.mark.slow
def test_a_cluster_writes_the_same_bytes_even_if_a_worker_dies_midway(same_bytes, tmp_path):
    death_marker = tmp_path / "died"

    class DieOnce(WorkerPlugin):
        started = 0

        def transition(self, key, start, finish, **details):
            self.started += finish == "executing"
            if self.started == 5:
                with suppress(FileExistsError):
                    death_marker.touch(exist_ok=False)
                    os._exit(1)

    with cluster_of(2) as cluster, Client(cluster, set_as_default=False) as client:
        assert same_bytes("--scheduler", cluster.scheduler_address)
        client.register_plugin(DieOnce())
        assert same_bytes("--scheduler", cluster.scheduler_address)
    assert death_marker.exists()


@pytest.mark.slow
def test_losing_the_last_worker_is_reported_and_a_new_one_resumes_the_work():
    warnings = queue.SimpleQueue()
    with (
        cluster_of(1) as cluster,
        start_workers(None, cluster.scheduler_address, warnings.put) as workers,
    ):
        assert workers.executor.submit(abs, -1).result() == 1
        cluster.scale(0)
        assert warnings.get(timeout=60) == "the cluster has lost its last worker; waiting for one"
        waiting = workers.executor.submit(abs, -2)
        cluster.scale(1)
        assert waiting.result() == 2


def test_a_cluster_that_goes_away_ends_the_run_with_one_line(cli, tmp_path):
    (tmp_path / "in.csv").write_text("n,background\n1,2\n")
    with ThreadPoolExecutor(1) as pool:
        with cluster_of(0) as cluster:
            address = cluster.scheduler_address
            running = pool.submit(cli, "table", tmp_path / "in.csv", "--scheduler", address)
            while not (cluster.scheduler.tasks or running.done()):
                time.sleep(0.01)
        status, output, errors = running.result()
    assert (status, output) == (2, "")
    assert errors.splitlines()[-1].startswith("refbelts: error: the cluster failed")


@pytest.mark.slow
def test_a_scheduler_that_dies_as_results_are_fetched_ends_the_run(cli, tmp_path):
    script = """
import asyncio, os
from distributed import Scheduler, Worker

async def main():
    async with Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0") as scheduler:
        scheduler.handlers["gather"] = lambda keys, serializers=None: os._exit(0)
        async with Worker(scheduler.address, nthreads=1, dashboard_address="127.0.0.1:0"):
            print(scheduler.address, flush=True)
            await asyncio.sleep(300)

asyncio.run(main())
"""
    (tmp_path / "in.csv").write_text("n,background\n1,2\n")
    (tmp_path / "out.csv").write_text("old")
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, text=True
    ) as dask:
        flags = "-o", tmp_path / "out.csv", "--scheduler", dask.stdout.readline().strip()
        status, _, errors = cli("table", tmp_path / "in.csv", *flags)
        assert dask.wait() == 0
    assert (status, (tmp_path / "out.csv").read_text()) == (2, "old")
    assert errors.splitlines()[-1].startswith("refbelts: error: the cluster failed")


@pytest.mark.slow
def test_a_scheduler_of_an_older_dask_is_not_said_to_be_out_of_reach(tmp_path):
    def identity(**arguments):
        raise TypeError("Scheduler.identity() got an unexpected keyword argument")

    (tmp_path / "in.csv").write_text("n,background\n1,2\n")
    with cluster_of(0) as cluster:
        cluster.scheduler.handlers["identity"] = identity
        arguments = [*COMMAND, tmp_path / "in.csv", "--scheduler", cluster.scheduler_address]
        result = subprocess.run(arguments, capture_output=True, text=True)
    # A client that is left open ends in a traceback, a minute later.
    _, error = result.stderr.splitlines()
    assert (result.returncode, "same release of Dask" in error) == (2, True)


@pytest.mark.parametrize("address", ["", "nonsense://x:1", "tcp://127.0.0.1", "127.0.0.1:99999"])
def test_a_malformed_address_is_refused_without_connecting(address):
    with pytest.raises(RefbeltsError, match="is no address"), start_workers(None, address, print):
        pytest.fail("a cluster was found")


def test_a_worker_with_another_release_refuses():
    with pytest.raises(RefbeltsError, match=r"install 0\.0\.0 on each"):
        Job("poisson", {}, "0.0.0")({"n": ("1",)})


@posix_only
def test_a_long_run_shows_progress_and_can_be_stopped_without_a_trace(tmp_path):
    (tmp_path / "in.csv").write_text("n,background\n" + "1e12,1e12\n" * 50)
    (tmp_path / "out.csv").write_text("old")
    ours, theirs = os.openpty()
    arguments = [*COMMAND, "in.csv", "-o", "out.csv", "--jobs", "2", "--digits", "10000"]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=theirs, env=environment) as process:
        os.close(theirs)
        seen = b""
        while b"Rows 0/50" not in seen:
            seen += os.read(ours, 4096)
        children = psutil.Process(process.pid).children()
        workers = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
        process.send_signal(signal.SIGTERM)
        while b"interrupted" not in seen:
            seen += os.read(ours, 4096)
        assert process.wait() == 130
    os.close(ours)
    assert workers
    assert not any(worker.is_running() for worker in workers)
    assert b"Traceback" not in seen
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "out.csv"]
    assert (tmp_path / "out.csv").read_text() == "old"


@posix_only
def test_a_worker_outlives_ctrl_c_while_it_starts(capfd):
    others = set(multiprocessing.active_children())
    with start_workers(2, None, print) as workers:
        future = workers.executor.submit(abs, -1)
        [worker] = set(multiprocessing.active_children()) - others
        while not future.done():
            os.kill(worker.pid, signal.SIGINT)
            time.sleep(0.005)
        assert future.result() == 1
    assert capfd.readouterr().err == ""
