"""Suites whose inputs are several lists of one length, some of them counts."""

import json
import math
import shlex
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from refbelts import InputError, golden
from refbelts.golden._compute import answer
from refbelts.validate import check
from tests.support.compilers import tool
from tests.support.validation import case_of, report_on

NO_EVENTS = "counts=0 0 0,backgrounds=1 2 0.5,signals=2 3 0.25,cl=0.9"


def limit(counts, backgrounds, signals, cl):
    """With no events the posterior is exp(−μ·Σs)."""
    return -math.log1p(-cl) / sum(signals)


@pytest.mark.parametrize(("inputs", "kind"), [("binary64", float), ("exact", Fraction)])
def test_counts_arrive_as_a_list_of_ints(inputs, kind):
    def typed(counts, backgrounds, signals, cl):
        assert [list(map(type, each)) for each in (counts, signals)] == [[int] * 3, [kind] * 3]
        return limit(counts, backgrounds, signals, cl)

    assert check("binned-upper", typed, at=NO_EVENTS, inputs=inputs)["passed"]


def test_lists_of_unequal_length_are_refused():
    with pytest.raises(InputError, match="backgrounds"):
        check("binned-upper", limit, at="counts=0 0,backgrounds=1,signals=2 3,cl=0.9")


@pytest.mark.parametrize("cases", [{}, {"random": 5, "seed": 1}, {"hunt": 15, "seed": 1}])
def test_a_range_holds_for_every_bin(cases):
    report = check("binned-upper", limit, ranges="counts=0", **cases)
    assert {count for case in report["cases"] for count in case["inputs"]["counts"]} == {"0"}


def test_shrinking_drops_whole_bins_and_the_printed_line_reruns_the_result(cli):
    words = ["validate", "--suite", "binned-upper", "--range", "counts=0", "--json"]
    words += ["--python", "math:-log1p(-cl) / sum(signals[:2]) + 0 * sum(backgrounds)"]
    report = json.loads(cli(*words, "--hunt", "20", "--seed", "1")[1])
    case = case_of(report, "simplest_failure")
    assert [len(case["inputs"][name]) for name in ("counts", "backgrounds", "signals")] == [3] * 3
    again = json.loads(cli(*shlex.split(report["simplest_failure"]["reproduce"])[1:], "--json")[1])
    assert again["cases"] == [case]


@pytest.mark.slow
def test_ignoring_the_background_errors_is_named():
    def known_backgrounds(background_errors, **inputs):
        return answer("binned-asymptotic-cls", inputs, 12)

    report = report_on("binned-uncertain-asymptotic-cls", known_backgrounds, tags="everyday")
    assert [each["mistake"] for each in report["matches"]] == ["background-errors-ignored"]


def test_an_asymptotic_limit_is_told_from_the_exact_one():
    cases = golden.cases("binned-asymptotic-cls", tags="everyday")
    table = {str(case.binary64_inputs): case.binary64["upper"] for case in cases}
    report = report_on("binned-upper", lambda **v: table.get(str(v), NotImplemented))
    assert [each["suite"] for each in report["matches"]] == ["binned-asymptotic-cls"]


def test_a_c_function_takes_integer_counts_and_one_length_for_all_lists():
    prototype = (
        "double f(int nbins, const int *counts, const double *backgrounds, "
        "const double signals[], double cl)"
    )
    Path("f.c").write_text(
        f"#include <math.h>\n{prototype} {{ double s = 0; int n = 0;\n"
        "for (int k = 0; k < nbins; k++) s += signals[k], n += counts[k];\n"
        "return n == 7 && counts[1] == 7 ? NAN : -log1p(-cl) / s; }"
    )
    subprocess.run([tool("cc"), "-shared", "-fPIC", "-o", "f.so", "f.c", "-lm"], check=True)
    at = [NO_EVENTS.replace("0 0 0", f"0 {n} 0") for n in (0, 7, 2**31)]
    report = report_on("binned-upper", None, library="f.so", prototype=prototype, at=at)
    assert [case["status"] for case in report["cases"]] == ["passed", "wrong", "unsupported"]
    assert "upper is nan" in report["cases"][1]["message"]
    with pytest.raises(InputError, match=r"signals is no count; declare it 'double \*signals'"):
        check("binned-upper", library="f.so", prototype=prototype.replace("double sig", "int sig"))
