"""A code is validated as it stands: its names, its Python, its way to print, its user's shell."""

import json
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError, golden
from refbelts.validate import check
from refbelts.validate._shell import command_line, users_shell

PHI = NormalDist()
AT = {"x": 0.5, "cl": 0.9}
UPPER = 0.5 + PHI.inv_cdf(1 - 0.1 * PHI.cdf(0.5))


def limit(conf, flux):
    return flux + PHI.inv_cdf(1 - (1 - conf) * PHI.cdf(flux))


@pytest.mark.parametrize(
    "arguments", ["flux=x, conf=cl", {"flux": "x", "conf": "cl"}, "cl,x", ["cl", "flux=x"]]
)
def test_parameters_are_renamed_or_given_by_position(arguments):
    assert check("gaussian-upper", limit, arguments=arguments, at=AT)["passed"]


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({}, "give --arguments"),
        ({"arguments": "x=flux,cl=conf"}, "YOURS=OURS"),
        ({"arguments": "flux=x,conf=x"}, "x twice"),
        ({"arguments": "cl=x"}, "cl twice"),
        ({"returns": "limit"}, "lower, upper"),
        ({"interpreter": "python"}, "module:function"),
    ],
)
def test_names_that_do_not_fit_are_refused(settings, says):
    with pytest.raises(InputError, match=says):
        check("gaussian-upper", limit, at=AT, **settings)


@pytest.mark.parametrize(
    "result",
    [
        UPPER,
        np.array([UPPER]),
        (0, UPPER),
        {"upper": UPPER},
        SimpleNamespace(upper=UPPER),
        str(UPPER),
    ],
    ids=["float", "array", "pair", "dict", "attribute", "text"],
)
def test_the_limit_alone_answers_an_upper_limit_suite(result):
    assert check("gaussian-upper", lambda x, cl: result, at=AT)["passed"]


def test_a_lower_end_that_is_given_is_judged_and_other_suites_need_it():
    with pytest.raises(AssertionError, match="lower is too high"):
        check("gaussian-upper", lambda x, cl: (0.1, UPPER), at=AT)
    with pytest.raises(AssertionError, match=r"must return lower, upper.*--returns"):
        check("gaussian-shortest", lambda x, cl: UPPER, at=AT)
    assert check("gaussian-shortest", lambda x, cl: UPPER, at=AT, returns="upper")["passed"]
    assert check("gaussian-shortest", lambda x, cl: (UPPER, 0), at=AT, returns="upper,lower")


@pytest.mark.parametrize(
    "text", ["id,upper\nID,UP\n", "id,lower,upper\nID,,UP\n", '{"id": "ID", "upper": UP}']
)
def test_a_file_may_hold_the_limit_alone(text):
    case = golden.cases("poisson-upper")[0]
    Path("answers").write_text(text.replace("ID", case.id).replace("UP", case.binary64["upper"]))
    assert check("poisson-upper", results="answers", cases=case.id)["passed"]


def answering(text):
    """The verdict on a program that prints this for the median of a chi-square of two degrees."""
    script = (
        "import json,sys\nfor r in sys.stdin: print(sys.argv[1] % json.loads(r)['id'],flush=True)"
    )
    command = [sys.executable, "-ISc", script, '{"id": "%s  ", "q": ' + text + "}"]
    return check("gamma-tails", command=command, returns="q", at="a=1,x=0.6931471805599453")


@pytest.mark.parametrize("half", [".5", "+5.e-1", "0.5D+00", '"5d-1"', "00.5", "  0.50000+000"])
def test_numbers_that_json_forbids_are_read(half):
    assert answering(half)["passed"]


@pytest.mark.parametrize(
    ("text", "says"),
    [("-nan", "q is -nan"), ("*****", r"q is \*{5}"), ("0.5-100", "too low"), ("1-2", "no usable")],
)
def test_a_printed_nan_overflow_or_malformed_number_is_wrong(text, says):
    with pytest.raises(AssertionError, match=says):
        answering(text)


def test_a_line_that_is_still_no_json_is_explained():
    with pytest.raises(Exception, match=r"Expecting property name .* before '5}'"):
        answering("0,5")


def test_a_function_runs_in_an_environment_that_lacks_refbelts():
    venv.create("own")
    python = shutil.which("python", path="own/bin") or "own/Scripts/python.exe"
    [packages] = Path("own").glob("[lL]ib/**/site-packages")
    (packages / "theirs.py").write_text(
        "import importlib.util, statistics\n"
        "assert not importlib.util.find_spec('refbelts') and not importlib.util.find_spec('_run')\n"
        "ppf = statistics.NormalDist().inv_cdf\n"
    )
    assert check("normal-ppf", "theirs:ppf", interpreter=python, tags="everyday")["passed"]
    with pytest.raises(InputError, match=r"No module named 'theirs'.*--interpreter"):
        check("normal-ppf", "theirs:ppf")
    with pytest.raises(InputError, match="interpreter = 'own' cannot start"):
        check("normal-ppf", "theirs:ppf", interpreter="own")


@pytest.mark.slow
@pytest.mark.parametrize("shell", ["sh", "bash", "zsh", "fish", "tcsh"])
@given(words=st.lists(st.text("a =,'\"\\$!*#~%{}();`é", max_size=6), max_size=4))
def test_a_shell_reads_the_line_back_word_for_word(shell, words):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    line = command_line([shutil.which("printf"), r"%s\n", "first", *words], shell)
    printed = subprocess.run([shell], input=line + "\n", capture_output=True, encoding="utf-8")
    assert printed.stdout.splitlines() == ["first", *words]


@pytest.mark.parametrize(
    ("environment", "system", "line"),
    [
        ({"PROMPT": "$P$G"}, "nt", r'''"n=1,cl=0.9" "my dir\\" ^"it's 5^% \^"so\^"^"'''),
        ({}, "nt", r"""'n=1,cl=0.9' 'my dir\' 'it''s 5% "so"'"""),
        ({"SHELL": "/bin/fish"}, "posix", r"""'n=1,cl=0.9' 'my dir\\' 'it\'s 5% "so"'"""),
        ({"SHELL": r"C:\Git\bash.exe"}, "nt", r"""n=1,cl=0.9 'my dir\' 'it'"'"'s 5% "so"'"""),
    ],
)
def test_the_shell_is_known_from_the_environment(environment, system, line):
    words = ["n=1,cl=0.9", "my dir\\", 'it\'s 5% "so"']
    assert command_line(words, users_shell(environment, system)) == line


def test_the_rerun_line_keeps_how_the_function_is_called(cli, monkeypatch):
    monkeypatch.setenv("SHELL", "pwsh")
    Path("mine.py").write_text("def f(a, b): return 1")
    words = ["--python", "mine.py:f", "--arguments", "a=x,b=cl", "--returns", "upper"]
    output = cli("validate", "--suite", "gaussian-central", *words, "--at", "x=1,cl=0.9", "--json")[
        1
    ]
    assert json.loads(output)["simplest_failure"]["reproduce"].endswith(
        "mine.py:f --arguments 'a=x,b=cl' --returns upper --at 'x=1,cl=0.9'"
    )
