"""The certifier on intervals that are in no golden file."""

import json
from decimal import Context, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import (
    event_interval,
    gaussian_interval,
    golden,
    poisson_accepted_set,
    poisson_interval,
)
from refbelts._certify.claims import Claim
from refbelts._certify.judge import judge
from refbelts._certify.suites import CREDIBLE, METHODS
from refbelts._cli.certify_files import file_groups

LEVELS = st.sampled_from(["0.9", "2/3", "0.5", "0.1", "1e-20", "1sigma", "3sigma", "0.999999999"])
DIGITS = st.sampled_from([1, 2, 3, 25])
QUARTERS = st.integers(0, 60).map(lambda k: k / 4)
SCALES = st.sampled_from(["1", "2", "2/3"])


def wrong(suite, inputs, lower, upper, digits):
    findings = judge(Claim("", suite, inputs, {"lower": lower, "upper": upper}, digits))
    assert all(finding.verdict == "refuted" for finding in findings)
    return [finding.output for finding in findings]


def assert_proved_and_its_neighbours_refuted(interval):
    (group,) = file_groups(json.dumps(interval.to_dict()).encode(), "result")
    (claim,) = group.claims
    assert judge(claim) == []
    context = Context(claim.digits)
    for step in (context.next_plus, context.next_minus):
        ends = [str(step(Decimal(t))) if t != "0" else "1e-50" for t in claim.outputs.values()]
        assert wrong(claim.suite, claim.inputs, *ends, claim.digits) == ["lower", "upper"]


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=10)
@given(st.integers(0, 15), QUARTERS, LEVELS, DIGITS, SCALES)
def test_a_poisson_interval_is_proved(method, n, background, cl, digits, exposure):
    assert_proved_and_its_neighbours_refuted(
        poisson_interval(n, background, cl=cl, method=method, digits=digits, exposure=exposure)
    )


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=10)
@given(QUARTERS, LEVELS, DIGITS, SCALES)
def test_a_gaussian_interval_is_proved(method, shifted, cl, digits, sigma):
    assert_proved_and_its_neighbours_refuted(
        gaussian_interval(shifted - 5, sigma, cl=cl, method=method, digits=digits)
    )


@pytest.mark.parametrize("method", CREDIBLE)
@settings(max_examples=10)
@given(st.lists(QUARTERS, max_size=6), QUARTERS.filter(bool), LEVELS, DIGITS)
def test_an_event_interval_is_proved(method, ratios, background, cl, digits):
    assert_proved_and_its_neighbours_refuted(
        event_interval(ratios, background, cl=cl, method=method, digits=digits)
    )


@pytest.mark.parametrize(
    ("function", "arguments", "options"),
    [
        (poisson_interval, ("1e30", 3), {"digits": 35}),
        (poisson_interval, (0, "1e12"), {"method": "feldman-cousins", "digits": 8}),
        (poisson_interval, (3, 1), {"digits": 1000}),
        (poisson_interval, (1, 0), {"alpha": "1e-1000"}),
        (poisson_interval, (5, 9), {"cl": "1e-1000"}),
        (poisson_interval, (5, 2), {"method": "conservative", "upper_cl": "4sigma"}),
        (gaussian_interval, (5, 2), {"method": "conservative", "upper_cl": "4sigma"}),
        (gaussian_interval, ("-1e30",), {}),
        # The upper end is near 1e-434000.
        (gaussian_interval, (-1000,), {"method": "feldman-cousins", "cl": "0.5"}),
        # The ratios sum to b, and the mode of the second is a halfway case.
        (event_interval, ([0.1] * 30, 3), {}),
        (event_interval, ([1] * 3, 0.5), {"cl": "1e-9", "digits": 1}),
    ],
)
def test_an_interval_at_extreme_inputs_is_proved(function, arguments, options):
    assert_proved_and_its_neighbours_refuted(function(*arguments, **options))


@pytest.mark.parametrize(
    ("method", "cl", "lower", "upper"),
    [
        # Exactly 997.5 and 1003.5, which go to even.
        ("central", "3sigma", "998", "1004"),
        ("feldman-cousins", "3sigma", "998", "1004"),
        # The cut at θ = 0 moves these in by about 1e-217000.
        ("shortest", "3sigma", "998", "1003"),
        ("roe-woodroofe-1999", "3sigma", "998", "1003"),
        ("conservative", "3sigma", "998", "1004"),
        # The median is that much above 1000.5.
        ("upper", "0.5", "0", "1001"),
    ],
)
def test_halfway_cases_at_a_whole_number_of_sigmas_are_decided(method, cl, lower, upper):
    inputs = {"x": "1000.5", "cl": cl}
    assert wrong(f"gaussian-{method}", inputs, lower, "1E+3", 3) == []
    assert "upper" not in wrong(f"gaussian-{method}", inputs, lower, upper, 4)
    for other in (int(upper) - 1, int(upper) + 1):
        assert "upper" in wrong(f"gaussian-{method}", inputs, lower, str(other), 4)


@pytest.mark.slow
@pytest.mark.parametrize("background", [0, 45_000])
def test_an_interval_from_a_long_list_of_events_is_proved(background):
    ratios = [0.9, 1.1, 7] * 5001
    assert_proved_and_its_neighbours_refuted(event_interval(ratios, background, digits=6))


def test_a_conditional_mass_of_exactly_cl_at_zero_leaves_the_lower_end_at_zero():
    # The count 0 outranks 1 there and holds 1/(1 + b), which falls as θ rises.
    inputs = {"n": "1", "background": "0.25", "cl": "0.8"}
    assert wrong("poisson-roe-woodroofe-1999", inputs, "0", "3.25", 3) == []
    assert wrong("poisson-roe-woodroofe-1999", inputs, "1e-40", "3.25", 3) == ["lower"]


def test_a_rational_c_nm_that_is_halfway_rounds_to_even():
    def holds(value):
        return not judge(
            Claim("", "c-nm", {"ratios": ["0.1", "0.2"], "m": "1"}, {"value": value}, 1)
        )

    assert (holds("0.1"), holds("0.2")) == (False, True)


def test_karmens_limit_is_1_08_only_with_the_rule_in_b():
    inputs = {"n": "0", "background": "2.88", "cl": "0.9"}
    assert wrong("poisson-feldman-cousins", inputs, "0", "1.08", 3) == []
    assert wrong("poisson-feldman-cousins", inputs, "0", "1.01", 3) == ["upper"]
    assert wrong("poisson-feldman-cousins-raw", inputs, "0", "1.08", 3) == ["upper"]
    assert wrong("poisson-feldman-cousins-raw", inputs, "0", "1.01", 3) == []


def test_an_end_that_leaves_out_a_piece_of_the_accepted_set_is_refuted():
    cases = golden.cases("poisson-feldman-cousins-raw", tags="gaps")
    for case in cases[:: len(cases) // 5 + 1]:
        pieces = poisson_accepted_set(**case.inputs, method="feldman-cousins-raw")
        first, last = pieces[0].to_dict(), pieces[-1].to_dict()
        ends = first["lower"], last["upper"]
        assert wrong(case.suite, case.inputs, *ends, 20) == []
        ends = last["lower"], first["upper"]
        assert wrong(case.suite, case.inputs, *ends, 20) == ["lower", "upper"]
