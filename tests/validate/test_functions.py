"""--python, and the call for a test suite."""

import json
import math
import os
import pickle
from fractions import Fraction
from pathlib import Path
from statistics import NormalDist

import mpmath
import numpy as np
import pytest

import refbelts
from refbelts import InputError, golden
from refbelts.validate import check

PROGRAM = """
import json, os, sys, time
from helper import ANSWERS

print("loaded")

def interval(n, background, cl):
    assert (type(n), type(background), type(cl)) == (int, float, float)
    print("thinking")
    os.write(1, b"as C code would")
    assert sys.stdin.read() == ""
    if [n, background, cl] == {victim}:
        {fault}
    return ANSWERS[n, background, cl]
"""


@pytest.fixture
def program(three):
    def write(fault="pass"):
        keys = [tuple(case.binary64_inputs.values()) for case in three]
        ends = [[float(end) for end in case.binary64.values()] for case in three]
        Path("helper.py").write_text(f"ANSWERS = {dict(zip(keys, ends, strict=True))}")
        Path("mine.py").write_text(PROGRAM.format(victim=list(keys[1]), fault=fault))

    return write


@pytest.mark.parametrize("name", ["mine.py:interval", "mine:interval"])
def test_a_function_gets_ints_and_floats_and_may_print(validate, program, name):
    program()
    code, report, _ = validate("--python", name)
    assert (code, report["counts"]["passed"]) == (0, 3)
    assert report["accuracy"]["ulps"]["worst"] <= 0.5


@pytest.mark.parametrize(
    ("fault", "status", "says"),
    [
        ("raise ValueError('no root')", "crashed", "ValueError: no root"),
        ("sys.exit(0)", "crashed", "SystemExit"),
        ("os._exit(3)", "crashed", "status 3"),
        ("time.sleep(60)", "timed-out", "within 1 s"),
        ("return None", "wrong", "lower is None"),
        ("return 0, float('nan')", "wrong", "upper is nan"),
        ("return 2.3", "crashed", "must return lower, upper"),
        ("raise NotImplementedError", "unsupported", ""),
    ],
)
def test_a_function_that_fails_on_one_case_fails_only_that_case(
    validate, program, fault, status, says
):
    program(fault)
    _, report, _ = validate("--python", "mine.py:interval", "--timeout", "1")
    assert [case["status"] for case in report["cases"]] == ["passed", status, "passed"]
    assert says in report["cases"][1]["message"]


@pytest.mark.parametrize(
    ("name", "says"),
    [
        ("mine.py", "module:function"),
        ("absent.py:f", "No such file"),
        ("mine:absent", "no attribute 'absent'"),
        ("mine:ANSWERS", "not a function"),
        ("math:sqrt", "keywords n, background, cl"),
    ],
)
def test_a_function_that_cannot_be_called_stops_the_run(validate, program, name, says):
    program()
    code, report, errors = validate("--python", name)
    assert (code, report, errors.count("\n")) == (2, None, 1)
    assert says in errors


@pytest.mark.parametrize(
    "shape",
    [
        lambda x: x,
        lambda x: [x],
        lambda x: {"x": x},
        repr,
        Fraction,
        mpmath.mpf,
        np.array,
        np.longdouble,
        lambda x: np.array([[x]]),
    ],
)
def test_an_answer_keeps_its_value_in_any_type(shape):
    report = check("normal-ppf", lambda p: shape(NormalDist().inv_cdf(p)), rtol=1e-14)
    assert report["counts"]["passed"] == len(golden.cases("normal-ppf", skip_tags="no-binary64"))


@pytest.mark.parametrize("shape", [np.float32, lambda x: complex(x, 1), lambda x: {"y": x}])
def test_a_failure_is_an_assertion_that_holds_the_report(shape):
    with pytest.raises(AssertionError, match=r"(?s)^FAIL.*check\('normal-ppf', .*cases='normal-"):
        check("normal-ppf", lambda p: shape(NormalDist().inv_cdf(p)))


def test_exact_inputs_are_fractions_and_an_mpf_keeps_all_its_digits():
    def ours(x, cl):
        assert type(cl) is Fraction
        return refbelts.gaussian_interval(x, cl=cl, method="central", digits=55)

    report = check("gaussian-central", ours, inputs="exact", rtol="1e-49", tags="five-sigma")
    assert report["left_out"] == 0
    assert any("no-binary64" in case["tags"] for case in report["cases"])


def test_a_double_code_is_right_for_rounded_inputs_and_not_for_exact_ones():
    def ppf(p):
        return NormalDist().inv_cdf(float(p))

    assert check("normal-ppf", ppf, tags=["input-sensitive", "no-binary64"])["left_out"] > 0
    with pytest.raises(AssertionError, match="input-sensitive"):
        check("normal-ppf", ppf, inputs="exact", tags="input-sensitive")


def test_a_code_tuned_to_the_files_fails_random_cases():
    cases = golden.cases("normal-ppf", skip_tags="no-binary64")
    table = {case.binary64_inputs["p"]: case.binary64["x"] for case in cases}

    def tuned(p):
        return table.get(p, 0.0)

    check("normal-ppf", tuned)
    with pytest.raises(AssertionError, match="10 of 10 cases failed"):
        check("normal-ppf", tuned, random=10, seed=1)


def test_a_seed_gives_its_cases_again_and_lists_of_ratios_arrive_whole():
    def c_nm(ratios, m):
        sums = [1.0] + [0.0] * m
        for ratio in ratios:
            sums[1:] = [a + ratio * b for a, b in zip(sums[1:], sums, strict=False)]
        return sums[m] / math.comb(len(ratios), m)

    first, second = (check("c-nm", c_nm, random=5, seed=seed) for seed in (1, 2))
    assert check("c-nm", c_nm, random=5, seed=1)["cases"] == first["cases"]
    assert first["cases"] != second["cases"]


def ppf(p):
    return NormalDist().inv_cdf(p)


def test_the_result_prints_as_one_line_and_is_stored_as_the_whole_report():
    report = check("normal-ppf", ppf, tags="everyday", output=["report.json", Path("report.xml")])
    count = len(golden.cases("normal-ppf", tags="everyday"))
    assert repr(report) == f"<report on normal-ppf: PASS: {count} cases within tolerance>"
    assert json.loads(json.dumps(report)) == report == json.loads(Path("report.json").read_text())
    assert type(pickle.loads(pickle.dumps(report))) is dict
    assert pickle.loads(pickle.dumps(report)) == report
    assert Path("report.xml").read_text().count("<testcase") == count


def test_a_check_that_fails_writes_its_files_first():
    with pytest.raises(AssertionError):
        check("normal-ppf", lambda p: 9, at="p=0.3", output="report.md", save_failures="saved")
    assert "FAIL: 1 of 1" in Path("report.md").read_text()
    assert check("normal-ppf", lambda p: 9, at="p=0.3", known_failures="saved")["passed"]


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("cls", "poisson-upper"),
        ("onoff CLs", "onoff-upper"),
        ("Kraft-Burrows-Nousek", "poisson-shortest"),
        ("gaussian_fc", "gaussian-feldman-cousins"),
        ("poison-uper", "poisson-upper"),
        ("Li&Ma", "onoff-z-likelihood-ratio"),
        ("gammatails", "gamma-tails"),
    ],
)
def test_a_wrong_suite_name_gets_the_near_ones_and_not_all(name, first):
    with pytest.raises(InputError, match=f"did you mean {first}[,;?]") as error:
        check(name, ppf)
    assert "normal-ppf" not in str(error.value)


def test_the_name_cls_suggests_both_of_its_meanings():
    with pytest.raises(InputError, match=r"poisson-upper, .*; or .*binned-asymptotic-cls"):
        check("cls", ppf)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"function": None}, "exactly one"),
        ({"command": "x"}, "exactly one"),
        ({"function": None, "command": " "}, "is empty"),
        ({"function": None, "command": "'a"}, "quotes"),
        ({"function": None, "command": [Path("no-such-program")]}, "cannot start"),
        ({"function": None, "results": os.devnull, "random": 1}, "random"),
        ({"rtol": "nan"}, "rtol"),
        ({"rtol": "1e-60"}, "50 digits"),
        ({"atol": -1}, "negative"),
        ({"inputs": "double"}, "binary64 or exact"),
        ({"tags": "everday"}, "choose from"),
        ({"tags": "everyday", "skip_tags": "everyday"}, "no case"),
        ({"tags": "no-binary64"}, "--inputs exact"),
        ({"cases": "x"}, "not a case"),
        ({"output": "a.txt", "save_failures": "a.txt"}, "two names"),
        ({"random": 0}, "give 1 to"),
        ({"seed": 1}, "only for random"),
        ({"timeout": 1}, "module:function"),
        ({"known_failures": {"x": " "}}, "reason"),
        ({"known_failures": ["x"]}, "reason"),
    ],
)
def test_bad_settings_are_refused_with_a_remedy(arguments, says):
    with pytest.raises(InputError, match=says):
        check("normal-ppf", **{"function": lambda p: 0, **arguments})
