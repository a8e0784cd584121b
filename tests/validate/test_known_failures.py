"""A list of failures that was saved from random or hunted cases serves later runs."""

import re
from pathlib import Path
from statistics import NormalDist

import pytest

from refbelts.validate import check

HUNT, RANDOM = {"hunt": 12, "seed": 1}, {"random": 8, "seed": 1}
live = pytest.mark.parametrize("cases", [HUNT, RANDOM], ids=["hunt", "random"])


def right(p):
    return NormalDist().inv_cdf(p)


def faulty(p):
    """Wrong between the golden cases."""
    return right(p) * (1.01 if 0.312 < p < 0.388 else 1)


def run(code, **settings):
    return check("normal-ppf", code, ranges="p=0.301:0.399", **settings)


def saved_ids():
    return re.findall(r"^normal-ppf-\w+", Path("saved").read_text(), re.M)


def save(**settings):
    with pytest.raises(AssertionError):
        run(faulty, save_failures="saved", **settings)
    return saved_ids()


@live
def test_the_same_run_passes_with_its_saved_failures_whatever_their_reasons_become(cases):
    ids = save(**cases)
    report = run(faulty, known_failures="saved", **cases)
    assert [case["id"] for case in report["cases"] if case["status"] == "wrong"] == ids
    assert run(faulty, known_failures=dict.fromkeys(ids, "we know"), **cases)["passed"]


@live
def test_a_listed_case_that_passes_is_noticed_under_any_seed_and_a_refresh_drops_it(cases):
    count = len(save(**cases))
    with pytest.raises(AssertionError, match=rf"FAIL: {count} passed unexpectedly\n"):
        run(right, known_failures="saved", **cases | {"seed": 2})
    assert run(right, save_failures="saved", **cases | {"seed": 2})["passed"]
    assert saved_ids() == []


def test_one_list_gathers_the_failures_of_several_runs_and_serves_the_golden_cases_too():
    first = save(**HUNT)
    both = save(**RANDOM, known_failures="saved")
    assert both[: len(first)] == first != both
    for cases in (HUNT, RANDOM):
        assert run(faulty, known_failures="saved", **cases)["passed"]
    assert check("normal-ppf", right, known_failures="saved")["unknown_ids"] == []


def test_an_id_of_another_suite_is_unknown_to_a_hunt_too():
    with pytest.raises(AssertionError, match="1 unknown id"):
        run(right, known_failures={"gamma-tails-0123456789ab": "why"}, **HUNT)


def test_a_saved_case_keeps_a_long_list_whole():
    at = {"ratios": [k / 7 for k in range(1, 40)], "m": 1}
    with pytest.raises(AssertionError):
        check("c-nm", lambda ratios, m: 0, at=at, save_failures="saved")
    with pytest.raises(AssertionError, match="1 passed unexpectedly"):
        check("c-nm", lambda ratios, m: 20 / 7, known_failures="saved", random=1, seed=1)
