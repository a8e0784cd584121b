"""--baseline."""

import json
import math
from pathlib import Path
from statistics import NormalDist

import pytest

from refbelts import InputError
from refbelts.validate import check
from tests.support.validation import report_on

PHI = NormalDist()
RELEASED = Path(__file__).with_name("first-release-report.json")


def off_by(relative):
    return lambda p: PHI.inv_cdf(p) * (1 + relative)


CODES = {
    "exact": off_by(0),
    "noise": off_by(3e-15),
    "12 digits": off_by(1e-12),
    "11.3 digits": off_by(5e-12),
    "10 digits": off_by(1e-10),
    "5 digits": off_by(1e-5),
    "2 digits": off_by(1e-2),
    "nan": lambda p: math.nan,
    "crash": lambda p: 1 / 0,
    "declined": lambda p: NotImplemented,
}


def saved(suite, function, **settings):
    report = report_on(suite, function, **settings)
    Path("before.json").write_text(json.dumps(report))
    return report


def compared(before, now, **settings):
    saved("normal-ppf", before, at="p=0.3", **settings)
    return report_on("normal-ppf", now, at="p=0.3", baseline="before.json")


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("exact", "12 digits"),
        ("12 digits", "10 digits"),
        ("exact", "declined"),
        ("10 digits", "5 digits"),
        ("5 digits", "2 digits"),
        ("2 digits", "nan"),
        ("nan", "crash"),
    ],
)
def test_a_lost_digit_or_a_worse_status_is_worse_and_the_reverse_is_better(good, bad):
    changes = compared(CODES[good], CODES[bad])["baseline"]
    assert (len(changes["better"]), len(changes["worse"])) == (0, 1)
    changes = compared(CODES[bad], CODES[good])["baseline"]
    assert (len(changes["better"]), len(changes["worse"])) == (1, 0)


@pytest.mark.parametrize(("before", "now"), [("exact", "noise"), ("12 digits", "11.3 digits")])
def test_noise_and_less_than_a_digit_are_no_change(before, now):
    report = compared(CODES[before], CODES[now])
    assert (report["passed"], report["baseline"]["worse"]) == (True, {})


def test_another_tolerance_makes_no_change():
    changes = compared(CODES["10 digits"], CODES["10 digits"], rtol=1e-14)["baseline"]
    assert (changes["better"], changes["worse"]) == ({}, {})


def test_a_known_failure_that_gets_worse_fails_the_run_in_every_report(cli):
    saved("normal-ppf", CODES["5 digits"], at="p=0.3", save_failures="known")
    Path("mine.py").write_text("def f(p): 1 / 0")
    words = ["validate", "--suite", "normal-ppf", "--python", "mine.py:f", "--at", "p=0.3"]
    words += ["--known-failures", "known"]
    assert cli(*words)[0] == 0
    status, output, _ = cli(*words, "--baseline", "before.json", "-o", "junit.xml")
    assert (status, "(p = 0.3): from wrong to crashed" in output) == (1, True)
    assert 'failures="1"' in Path("junit.xml").read_text()


def central(lower_error, upper_error):
    z = PHI.inv_cdf(0.95)
    return lambda x, cl: (x - z + lower_error, x + z + upper_error)


@pytest.mark.parametrize(
    ("x", "before", "now", "worse"),
    [(3, (0, 1e-9), (1e-10, 1e-9), True), (1.645, (0, 0), (5e-15, 0), False)],
    ids=["behind a worse output", "ill conditioned"],
)
def test_each_output_is_compared_beyond_its_own_noise(x, before, now, worse):
    at = {"x": x, "cl": 0.9}
    saved("gaussian-central", central(*before), at=at)
    report = report_on("gaussian-central", central(*now), at=at, baseline="before.json")
    assert report["passed"] != worse


def test_an_answer_that_the_report_cut_short_keeps_its_digits():
    def padded(p):
        return f"{PHI.inv_cdf(p) * 1e5:.400f}e-5"

    assert compared(padded, CODES["exact"])["baseline"]["better"] == {}
    assert compared(padded, CODES["10 digits"])["baseline"]["worse"]


@pytest.mark.parametrize("kind", ["random", "hunt"])
def test_a_live_run_tries_the_baselines_cases_again(kind):
    saved("normal-ppf", CODES["exact"], seed=1, **{kind: 6})
    report = check("normal-ppf", CODES["exact"], seed=2, baseline="before.json", **{kind: 3})
    assert (report["baseline"]["compared"], report["baseline"]["not_run"]) == (6, 0)


def test_a_report_of_the_first_release_serves():
    assert check("normal-ppf", CODES["exact"], tags="everyday", baseline=RELEASED)["passed"]
    with pytest.raises(AssertionError, match="4 worse than the baseline"):
        check("normal-ppf", CODES["10 digits"], tags="everyday", baseline=RELEASED)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda report: report | {"suite": "c-nm"}, "has the suite c-nm"),
        (lambda report: report | {"inputs": "exact"}, "has the inputs exact"),
        (lambda report: report | {"format": 2}, "has the format 2"),
        (lambda report: report | {"cases": []}, "none of this run's cases"),
        (lambda report: report | {"cases": [{"id": "x"}]}, "no whole JSON report"),
        (lambda report: [], "no whole JSON report"),
    ],
)
def test_a_baseline_that_does_not_fit_is_refused(change, says):
    Path("bad.json").write_text(json.dumps(change(json.loads(RELEASED.read_text()))))
    with pytest.raises(InputError, match=says):
        check("normal-ppf", CODES["exact"], tags="everyday", baseline="bad.json")


def test_a_failing_run_cannot_overwrite_its_own_baseline():
    saved("normal-ppf", CODES["exact"], at="p=0.3")
    with pytest.raises(InputError, match="also an input"):
        check("normal-ppf", CODES["nan"], baseline="before.json", output="before.json")
