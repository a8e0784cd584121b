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
def test_gigabytes_are_refused_under_a_cap_of_two(huge, command, file):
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
