import gzip
import io
import os
import signal
import subprocess
import sys
import time

import pytest

from refbelts import InputError, golden
from refbelts._base import limits
from tools.benchmark_tables import fresh_cost

COMMANDS = {
    "table": ["table"],
    "events": ["events", "-b", "1"],
    "validate": ["validate", "--suite", "poisson-upper", "--results"],
    "certify": ["golden", "certify"],
}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_line_may_reach_the_limit_and_no_more(cli, tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(limits, "LINE_LENGTH", 20)
    for length, status in ((20, 0), (21, 2)):
        (tmp_path / "t").write_text("n,b,name\n" + "1,2,é".ljust(length, "x") + "\n", encoding)
        code, _, errors = cli("table", tmp_path / "t")
        assert (code, "line 2 is past the limit of 20" in errors) == (status, status == 2)


def test_a_cell_past_the_limit_is_refused(cli, tmp_path):
    (tmp_path / "t").write_text("name,n,b\n" + "x" * (limits.CELL_LENGTH + 1) + ",1,2\n")
    status, _, errors = cli("table", tmp_path / "t")
    assert (status, "line 2 has a cell that is past the limit" in errors) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize("run", ["1", "1'234", " ", "(", "-", "O", '"', "="])
def test_no_pattern_takes_quadratic_time_on_a_long_cell(cli, tmp_path, run):
    """Any that did would take hours here."""
    cell = run * (200_000 // len(run)) + " cts"
    for text in (f"n\tb\n{cell}\t1\n", f"{cell}\n1\n", f"n,{cell}\n1,1\n"):
        (tmp_path / "t").write_text(text)
        assert cli("table", tmp_path / "t")[0] in (1, 2)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "ecsv", "fits"])
@posix_only
def test_memory_does_not_grow_with_the_rows(tmp_path, suffix):
    def mebibytes(rows):
        (tmp_path / "t").write_text("name,n,b\n" + f"{'x' * 1000},1,2\n" * rows)
        arguments = "table", tmp_path / "t", "-o", tmp_path / f"out.{suffix}"
        return fresh_cost("-m", "refbelts", *arguments).mebibytes

    # The rows' text alone is 19 MiB more.
    assert mebibytes(21_000) < mebibytes(1000) + 5


@pytest.mark.parametrize("command", ["validate", "certify"])
@pytest.mark.parametrize(("limit", "value"), [("WHOLE_FILE", 10**6), ("WHOLE_FILE_VALUES", 10**5)])
def test_json_past_a_limit_is_refused(cli, tmp_path, monkeypatch, command, limit, value):
    monkeypatch.setattr(limits, limit, value)
    (tmp_path / "big.json").write_text("[" + "[],\n" * 300_000 + "[]]")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"[" + b"1,\n" * 400_000)))
    for file in (tmp_path / "big.json", "-"):
        status, _, errors = cli(*COMMANDS[command], file)
        assert (status, "is past the limit" in errors) == (2, True)
    with pytest.raises(InputError, match="past the limit"):
        golden.read(tmp_path / "big.json")


@pytest.fixture(scope="module")
def huge(tmp_path_factory):
    folder = tmp_path_factory.mktemp("huge")
    (folder / "line.gz").write_bytes(gzip.compress(b"1" * 2**24, mtime=0) * 75)
    for name, start in (("big.json", b'[{"id": "'), ("big.csv", b"id,upper\n" + b"1" * 5000)):
        with (folder / name).open("wb") as file:
            file.write(start)
            file.truncate(3 * 2**30)
    return folder


@pytest.mark.slow
@posix_only
@pytest.mark.parametrize(
    ("command", "file"),
    [
        ("table", "line.gz"),
        ("events", "big.csv"),
        ("validate", "big.csv"),
        ("validate", "big.json"),
        ("certify", "big.json"),
    ],
)
def test_gigabytes_are_refused_within_two_gigabytes_of_memory(huge, command, file):
    capped = ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh", sys.executable, "-m", "refbelts"]
    result = subprocess.run([*capped, *COMMANDS[command], huge / file], capture_output=True)
    assert (result.returncode, result.stderr.count(b"\n")) == (2, 1)
    assert b"past the limit" in result.stderr


@posix_only
def test_sigterm_leaves_no_temporary_folder(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-m", "refbelts", *COMMANDS["events"], "-"],
        stdin=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "TMPDIR": str(tmp_path)},
    ) as process:
        while not list(tmp_path.glob("*/table")) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
        # A signal that comes just before the read is handled only once the read ends.
        process.stdin.close()
        assert process.wait() == 130
    assert list(tmp_path.iterdir()) == []
