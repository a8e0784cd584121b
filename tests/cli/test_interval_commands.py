import json
import os
import shlex
import signal
import subprocess
import sys

import pytest

from refbelts import __version__, event_interval, gaussian_interval

COMMAND = [sys.executable, "-m", "refbelts"]


def test_the_default_output_gives_the_interval_its_kind_and_its_level(cli):
    status, output, errors = cli("poisson", 0, "-b", "2.88")
    assert (status, errors) == (0, "")
    assert all(part in output for part in ("[0, 2.3025850929940456840]", "upper limit", "90%"))


@pytest.mark.parametrize("x", ["-1.5", "-2e3", "-.5", "-3/2"])
def test_a_negative_measurement_works_as_typed(cli, x):
    _, output, _ = cli("gaussian", x, "--sigma", 2, "--alpha", "1e-30", "--json")
    assert json.loads(output) == gaussian_interval(x, 2, alpha="1e-30").to_dict()


def test_events_come_from_standard_input():
    arguments = [*COMMAND, "events", "-", "-b", "3", "--json"]
    output = subprocess.check_output(arguments, input=b"0.2\r\n5\r\n\r\n# a note\r\n11\r\n")
    assert json.loads(output) == event_interval([0.2, 5, 11], 3).to_dict()


@pytest.mark.parametrize(
    "line",
    [
        "poisson -1",
        "poisson 1 --cl 90",
        "poisson",
        "poisson 1 --oops",
        "nonsense",
        "gaussian nan",
        "poisson 1 --digits many",
        "events absent.txt -b 1",
        "poisson 1e999999999",
    ],
)
def test_bad_input_prints_one_line_and_exits_2(cli, line):
    status, output, errors = cli(*line.split())
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert errors.startswith("refbelts: error: ")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("poisson 3 --method upper --method central", "--method is given twice"),
        ("poisson 3 -b1 --background=2", "--background is given twice"),
        ("validate --suite a --suite b", "--suite is given twice"),
        ("poisson --digit 5 3", "--digits"),
        ("poisson 3 -background=2", "No such option"),
        ("poisson 3 -b -1", "background = '-1' is negative"),
        ("poisson 3 --cl 3", "3sigma"),
        ("poisson 3 --method CLs", "two meanings here; give upper"),
    ],
)
def test_a_repeated_or_mistyped_option_or_value_is_named(cli, line, words):
    status, _, errors = cli(*line.split())
    assert status == 2
    assert words in errors


def test_a_rate_says_that_it_is_one(cli):
    assert "exposure  1000" in cli("poisson", 3, "--exposure", 1000)[1]


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
@pytest.mark.parametrize("line", ["events - -b 3 <&-", "poisson 3 >&-"])
def test_a_closed_stream_is_one_line_of_error(line):
    result = subprocess.run(f"{shlex.join(COMMAND)} {line}", shell=True, stderr=subprocess.PIPE)
    assert (result.returncode, result.stderr.count(b"\n"), b"closed" in result.stderr) == (
        2,
        1,
        True,
    )


def test_version_is_printed(cli):
    assert cli("--version") == (0, f"refbelts {__version__}\n", "")


@pytest.mark.parametrize("command", [[], ["poisson"], ["gaussian"], ["events"]])
def test_help_shows_examples(cli, command):
    assert "Examples:" in cli(*command, "--help")[1]


@pytest.mark.parametrize("arguments", [["poisson", "3"], ["--help"]])
def test_no_heavy_library_is_imported(arguments):
    traced = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    lines = subprocess.run(traced, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip() for line in lines}
    assert "mpmath" in loaded
    assert not loaded & {"sympy", "matplotlib", "numpy", "flint", "astropy", "dask"}


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_long_work_shows_progress_on_a_terminal_and_ctrl_c_ends_it():
    ours, theirs = os.openpty()
    arguments = [*COMMAND, "poisson", "1e12", "-b", "1e12", "--digits", "10000"]
    with subprocess.Popen(
        arguments,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        seen = b""
        while b" s)" not in seen:
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in seen:
            seen += os.read(ours, 4096)
        assert (process.wait(), process.stdout.read()) == (130, b"")
    os.close(ours)
    assert b"Traceback" not in seen
