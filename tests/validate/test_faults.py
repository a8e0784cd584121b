"""Whatever a program does, the fault is that case's, and the run goes on."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork, flock and signals")


def statuses(report):
    return [case["status"] for case in report["cases"]]


def nobody_holds_the_lock():
    import fcntl

    assert Path("alive").read_text() == "started"
    with open("alive") as file:
        for _ in range(200):
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.05)
            else:
                return True
    return False


@pytest.mark.parametrize(
    ("fault", "status", "says"),
    [
        ("raise", "crashed", "status 1 without answering: ZeroDivisionError"),
        ("exit", "crashed", "status 0 without answering"),
        pytest.param("abort", "crashed", "died of signal 9", marks=posix),
        ("close+hang", "crashed", "closed its output"),
        ("noise+right", "crashed", "no JSON answer: iterating"),
        ("right+noise", "crashed", "after its answer"),
        ("right+right", "crashed", "after its answer"),
        ("bytes", "crashed", r"\xff\xfe\x00"),
        ("nested", "crashed", "no JSON answer"),
        ("flood", "crashed", "flooded"),
        ("blanks", "crashed", "flooded"),
        ("lines", "crashed", "no JSON answer: x"),
        ("other-id", "crashed", "the wrong id"),
        ("no-id", "crashed", "no id"),
        ("error", "crashed", "no convergence"),
        ("nan", "wrong", "upper is NaN"),
        ("inf", "wrong", "upper is Infinity"),
        ("null", "wrong", "lower is null"),
        ("true", "wrong", "lower is true"),
        ("half", "wrong", "has no upper"),
        ("huge", "wrong", "no usable number"),
        ("short", "wrong", "upper is too low, an inward error"),
    ],
)
def test_a_fault_fails_its_own_case_alone(validate, faulty, fault, status, says):
    code, report, _ = validate("--command", faulty(fault))
    assert (code, statuses(report)) == (1, ["passed", status, "passed"])
    assert says in report["cases"][1]["message"]
    assert len(report["cases"][1]["message"]) < 400


@pytest.mark.slow
@pytest.mark.parametrize(("fault", "at"), [("hang", 0), ("stderr", 1)])
def test_a_program_that_hangs_times_out_and_starts_again(validate, faulty, fault, at):
    code, report, _ = validate("--command", faulty(fault, at), "--timeout", "1")
    assert (code, statuses(report)) == (1, ["timed-out" if k == at else "passed" for k in range(3)])


def test_extra_output_after_the_last_answer_fails_that_case(validate, faulty):
    _, report, _ = validate("--command", faulty("right+noise", at=2))
    assert statuses(report) == ["passed", "passed", "crashed"]


@pytest.mark.parametrize("habit", ["blank+right", "log+right"])
def test_blank_lines_and_standard_error_are_harmless(validate, faulty, habit):
    assert validate("--command", faulty(habit))[0] == 0


def test_the_program_gets_each_case_once_and_never_its_answer(validate, faulty, three):
    assert validate("--command", faulty("right"))[0] == 0
    requests = [json.loads(line) for line in Path("requests").read_text().splitlines()]
    assert requests == [{"id": c.id, "suite": c.suite, "inputs": c.inputs} for c in three]


def test_unsupported_cases_do_not_fail_a_run_unless_all_are(validate, faulty, three):
    code, report, _ = validate("--command", faulty("unsupported"))
    assert (code, statuses(report)) == (0, ["passed", "unsupported", "passed"])
    code, report, errors = validate("--command", faulty("unsupported"), cases=three[1:2])
    assert (code, report["passed"]) == (2, False)
    assert "nothing was judged" in errors


@pytest.mark.slow
def test_a_program_that_waits_for_all_its_input_is_told_so(validate, faulty):
    code, _, errors = validate("--command", faulty("read-all"), "--timeout", "1")
    assert code == 2
    assert "flush its output" in errors


@posix
@pytest.mark.parametrize(
    ("fault", "status"), [("child+right", "passed"), ("child+exit", "crashed")]
)
def test_a_programs_children_end_with_it(validate, faulty, fault, status):
    _, report, _ = validate("--command", faulty(fault))
    assert statuses(report) == ["passed", status, "passed"]
    assert nobody_holds_the_lock()


@posix
def test_terminating_the_validator_ends_the_program(faulty, three):
    words = ["validate", "--suite", "poisson-shortest", "--case", three[1].id, "--timeout", "60"]
    words += ["--command", faulty("child+hang")]
    with subprocess.Popen([sys.executable, "-m", "refbelts", *words]) as validator:
        while not (os.path.exists("alive") and os.path.getsize("alive")):
            assert validator.poll() is None
            time.sleep(0.02)
        validator.send_signal(signal.SIGTERM)
    assert validator.returncode == 130
    assert nobody_holds_the_lock()


def test_no_shell_reads_a_command(validate, faulty):
    validate("--command", faulty("right") + " > made")
    assert not Path("made").exists()


@pytest.mark.parametrize("count", [1, 3])
def test_a_program_that_never_answers_could_not_be_run(validate, three, count):
    Path("dead.py").write_text("import os, sys\nsys.exit(f'no libfoo\\nin process {os.getpid()}')")
    command = shlex.join([sys.executable, "-IS", "dead.py"])
    code, report, errors = validate("--command", command, cases=three[:count])
    assert (code, report) == (2, None)
    assert "could not be run" in errors
    assert "no libfoo" in errors


def test_a_program_that_dies_only_on_its_first_cases_is_judged(validate, three):
    Path("picky.py").write_text(
        "import json, sys\n"
        "for line in sys.stdin:\n"
        "    key = json.loads(line)['id']\n"
        "    assert key not in sys.argv\n"
        "    print(json.dumps({'id': key, 'unsupported': True}), flush=True)\n"
    )
    command = shlex.join([sys.executable, "-IS", "picky.py", *(case.id for case in three)])
    code, report, _ = validate("--command", command)
    assert (code, statuses(report)) == (1, ["crashed"] * 3)
