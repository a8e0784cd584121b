"""Condition numbers, what they explain, and --conditioned."""

import math
from decimal import Decimal
from fractions import Fraction
from statistics import NormalDist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts.golden._compute import answer, compute_case
from refbelts.validate import _tolerance, check
from refbelts.validate._conditioning import condition_numbers, output_changes
from tests.support.validation import report_on

PHI = NormalDist()
Z = PHI.inv_cdf(0.95)
#: The lower end x − z is 1e-8 here.
NEAR_ZERO = {"x": "1.644853636951", "cl": "0.9"}


def numbers(suite, **inputs):
    return condition_numbers(compute_case(suite, inputs))


@settings(max_examples=15)
@given(st.integers(-5000, 5000), st.integers(1, 999))
def test_the_condition_number_sums_over_the_inputs(thousandths, permille):
    x, cl = thousandths / 1000, permille / 1000
    z = PHI.inv_cdf((1 + cl) / 2)
    moved = abs(x) + min(cl, 1 - cl) / (2 * PHI.pdf(z))
    expected = {"lower": moved / abs(x - z), "upper": moved / abs(x + z)}
    assert numbers("gaussian-central", x=x, cl=cl) == pytest.approx(expected, rel=5.1e-3)


def test_a_deep_level_is_measured_by_its_tail_and_a_zero_that_stays_has_none():
    found = numbers("poisson-upper", n=0, background=3, cl="0.999999999")
    assert found == {"lower": 0, "upper": pytest.approx(1 / math.log(1e9), rel=5e-3)}


def test_counts_are_exact():
    # The p-value is (scale/(1 + scale))^40, so only the scale counts: 40/(1 + scale).
    assert numbers("onoff-p-value", n_on=40, n_off=0, scale=1) == {"p_value": 20}
    # With one off count it is x^2 (3 − 2x), at x = 1/2.
    assert numbers("onoff-p-value", n_on=2, n_off=1, scale=1) == {"p_value": 0.75}


@pytest.mark.parametrize("length", [3, 25])
def test_each_entry_of_a_list_moves(length):
    assert numbers("c-nm", ratios=range(1, length + 1), m=2) == {"value": 2}


def test_the_change_is_defined_at_a_jump():
    # The threshold is 1 as long as 1 − exp(−b) ≤ 1 − cl, and 2 just above b = 0.105360516.
    inputs = {"background": Fraction("0.1053605"), "cl": Fraction("0.9"), "power": Fraction(1, 2)}
    outputs = answer("poisson-detection-limit", inputs)
    steps = Decimal("1e-9"), Decimal("1e-6")
    changes = [output_changes("poisson-detection-limit", inputs, outputs, s) for s in steps]
    assert [each["threshold"] for each in changes] == [0, 2]  # Both b and cl cross it.


def central(shift=0.0):
    return lambda x, cl: (x - Z + shift, x + Z)


def test_a_report_tells_rounding_from_a_bug_at_the_same_ill_conditioned_case():
    for shift, explains, words in [(1e-15, True, "can explain"), (1e-12, False, "does not")]:
        report = report_on("gaussian-central", central(shift), at=NEAR_ZERO)
        [case] = report["cases"]
        number = pytest.approx((Z + 0.05 / PHI.pdf(Z)) / 1e-8, rel=5e-3)
        assert case["conditioning"] == {
            "lower": {"condition_number": number, "explains_error": explains}
        }
        assert not report["passed"]
        [line] = [
            line for line in report["text"].splitlines() if "number of lower is 2.13e" in line
        ]
        assert words in line


def test_the_simplest_real_bug_is_shown_though_a_simpler_failure_is_explained():
    at = [{"x": "1.6448536", "cl": 0.9}, {"x": "123456.789", "cl": 0.9}]
    text = report_on("gaussian-central", lambda x, cl: central(1e-15 + (x > 9))(x, cl), at=at)[
        "text"
    ]
    assert "explains 1 of 2 wrong answers" in text
    assert "conditioning does not explain\n  x = 123456.789" in text


@pytest.mark.parametrize(("shift", "passed"), [(2.1e-9, True), (2.2e-9, False), (math.nan, False)])
def test_conditioned_allows_just_the_change_for_rtol(shift, passed):
    # The change is rtol·(x + 0.05/φ(z)) = 2.13e-9.
    report = report_on("gaussian-central", central(shift), at=NEAR_ZERO, conditioned=True)
    assert (report["passed"], report["passed_by_conditioning"]) == (passed, passed)
    assert passed or "conditioned=True" in report["simplest_failure"]["reproduce"]


def test_conditioned_costs_nothing_for_a_case_that_passes(monkeypatch):
    monkeypatch.setattr(_tolerance, "output_changes", None)
    assert check("gaussian-central", central(), at="x=5,cl=0.9", conditioned=True)["passed"]


def test_a_hunt_judges_a_small_end_that_is_well_conditioned():
    def code(n, background, cl):
        """The lower end is about 1 − cl, and has only 7 digits if it is found from cl."""
        true = answer("poisson-shortest", {"n": n, "background": 0, "cl": Fraction(cl)}, 20)
        return float(true["lower"]) + 1e-16, float(true["upper"])

    ranges = {"n": 1, "background": 0, "cl": (0.9, 0.999999999)}
    report = report_on("poisson-shortest", code, ranges=ranges, rtol=1e-12, hunt=5, seed=0)
    assert not report["passed"]
    assert "\nskipped   none\n" in report["text"]


@pytest.mark.slow
@pytest.mark.parametrize(("shift", "passed"), [(1e-15, True), (1e-13, False)])
def test_a_hunt_skips_and_counts_only_what_conditioning_explains(shift, passed):
    ranges = {"x": (1.6, 1.7), "cl": 0.9}
    report = report_on("gaussian-central", central(shift), ranges=ranges, hunt=150, seed=0)
    skipped = report["skipped"]["ill_conditioned"]
    assert report["passed"] == passed
    assert not passed or f"skipped   {skipped} so ill conditioned" in report["text"]
