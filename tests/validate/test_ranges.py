"""--range, --at and the time of a case."""

import itertools
import json
import shlex
import time
from pathlib import Path
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError, golden
from refbelts.golden._random import random_inputs
from refbelts.validate import check
from refbelts.validate._ranges import read_ranges
from refbelts.validate._space import Space

PHI = NormalDist()


def limit(x, cl=0.9):
    return x + PHI.inv_cdf(1 - (1 - cl) * PHI.cdf(x))


def test_golden_cases_outside_are_left_out_and_counted(cli):
    cases = golden.cases("gaussian-upper")
    inside = [c.id for c in cases if -2 <= float(c.inputs["x"]) <= 3 and c.inputs["cl"] == "0.9"]
    Path("mine.py").write_text(
        "from statistics import NormalDist as N\n"
        "def limit(x): return x + N().inv_cdf(1 - 0.1 * N().cdf(x))"
    )
    words = ["--suite", "gaussian-upper", "--python", "mine.py:limit", "-o", "r.json"]
    status, text, _ = cli("validate", *words, "--range", "x=-2:3", "--range", "cl=0.9")
    report = json.loads(Path("r.json").read_text())
    assert (status, [case["id"] for case in report["cases"]]) == (0, inside)
    assert report["out_of_range"] == len(cases) - len(inside)
    assert f"x=-2:3, cl=0.9; {report['out_of_range']} cases outside left out" in text


def test_random_cases_fill_a_range_that_no_draw_would_reach():
    report = check("gaussian-upper", limit, ranges={"x": (40, 41)}, random=10, seed=1)
    assert (len(report["cases"]), report["out_of_range"]) == (10, 10)
    assert all(40 <= float(case["inputs"]["x"]) <= 41 for case in report["cases"])


def test_a_random_failure_inside_ranges_is_rerun_by_the_printed_line(cli):
    Path("mine.py").write_text("def ppf(p): return 9.0")
    words = ["--suite", "normal-ppf", "--python", "mine.py:ppf", "--range", "p=0.2:0.21"]
    first = json.loads(cli("validate", *words, "--random", "3", "--json")[1])["simplest_failure"]
    again = json.loads(cli(*shlex.split(first["reproduce"])[1:], "--json")[1])
    assert [case["id"] for case in again["cases"]] == [first["id"]]


def test_without_ranges_a_seed_gives_the_cases_of_earlier_releases():
    report = check("gaussian-upper", limit, random=4, seed=7, rtol=1e9, tags="random")
    drawn = list(itertools.islice(random_inputs("gaussian-upper", 7), 4))
    assert [case["inputs"] for case in report["cases"]] == drawn


ends = st.none() | st.floats(1e-200, 1e20).map(repr)


@pytest.mark.slow
@given(low=ends, high=ends, level=st.floats(1e-9, 1 - 1e-12), above=st.booleans())
def test_draws_stay_inside_any_range(low, high, level, above):
    if low and high:
        low, high = sorted((low, high), key=float)
    given = {"x": (low, high or "1e30"), "cl": (level, None) if above else (None, level)}
    ranges = read_ranges(given, golden.load("gaussian-upper"))
    for inputs, _ in itertools.islice(Space("gaussian-upper", ranges).draws(0), 5):
        assert ranges.hold(inputs)
        assert 0 < float(inputs["cl"]) < 1


def test_at_computes_cases_for_the_users_own_inputs():
    report = check("gaussian-upper", limit, at=["x=0, cl=0.90", {"x": 1, "cl": 0.5}])
    assert report["cases"][0]["reference"]["upper"].startswith("1.64485362695147")
    assert report["counts"]["passed"] == 2


def test_an_answer_that_no_case_can_hold_is_refused_and_never_drawn():
    with pytest.raises(InputError, match="no case can hold"):
        check("gamma-tails", lambda a, x: (1, 0), at="a=1,x=1e10")
    with pytest.raises(InputError, match="leaves no case"):
        check("gamma-tails", lambda a, x: (1, 0), ranges=["a=1", "x=1e10:1e11"], random=1)


def test_the_time_is_that_of_the_call_alone(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: clock[0])

    def slow(x, cl):
        clock[0] += x
        return limit(x, cl)

    report = check("gaussian-upper", slow, at=[{"x": x, "cl": 0.9} for x in (1, 4, 2)])
    assert report["seconds"] == {"median": 2, "worst": 4, "slowest": report["cases"][1]["id"]}


@pytest.mark.parametrize(
    ("settings", "says"),
    [
        ({"ranges": "x"}, "NAME=LOW:HIGH"),
        ({"ranges": "n=0:1"}, "choose from x, cl, lower, upper"),
        ({"ranges": "x=2:1"}, "is empty"),
        ({"ranges": "x=:"}, "no range"),
        ({"ranges": "x=1:2:3"}, "no range"),
        ({"ranges": "x=0-100"}, "the range of x"),
        ({"ranges": ["x=0:1", "x=2:3"]}, "twice"),
        ({"ranges": "cl=68:99"}, "widen --range"),
        ({"ranges": "cl=68:99", "hunt": 5}, "widen --range"),
        ({"ranges": "cl=68:99", "random": 5}, "widen --range"),
        ({"at": "x=1"}, "x, cl; give exactly those"),
        ({"at": "x=1,5,cl=0.9"}, "each input once"),
        ({"at": "x=1,x=2,cl=0.9"}, "each input once"),
        ({"hunt": 5, "random": 5}, "only one of"),
        ({"hunt": 5, "cases": "x"}, "--at"),
        ({"hunt": 0}, "give 1 to"),
        ({"hunt": 5, "tags": "everday"}, "choose from"),
    ],
)
def test_a_bad_choice_is_refused_with_a_remedy(settings, says):
    with pytest.raises(InputError, match=says):
        check("gaussian-upper", limit, **settings)
