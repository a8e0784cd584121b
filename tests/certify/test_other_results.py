"""The certifier on results for bins, expected limits and detection, which are in no golden file."""

import json
from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refbelts
from refbelts._certify.claims import result_claims
from refbelts._certify.judge import judge

CREDIBLE = ["shortest", "upper", "conservative", "equal-tailed"]
NO_PRIOR = ["profile-likelihood", "profile-likelihood-bounded", "asymptotic-cls"]
LEVELS = st.sampled_from(["0.9", "0.5", "0.1", "1e-20", "3sigma", "0.999999999"])
DIGITS = st.sampled_from([1, 3, 25])
QUARTERS = st.integers(1, 40).map(lambda k: k / 4)
RELATIVE_ERRORS = st.sampled_from([0, 0.125, 1])
BINS = st.lists(
    st.tuples(st.integers(0, 12), QUARTERS, QUARTERS, RELATIVE_ERRORS), min_size=1, max_size=3
)


def assert_proved_and_each_neighbour_refuted(result):
    for claim in result_claims(result.to_dict(), "result"):
        assert judge(claim) == []
        context = Context(claim.digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        for step in (context.next_plus, context.next_minus):
            outputs = {
                name: "1e-50" if text == "0" else str(step(Decimal(text)))
                for name, text in claim.outputs.items()
            }
            findings = judge(replace(claim, outputs=outputs))
            assert [(f.output, f.verdict) for f in findings] == [(k, "refuted") for k in outputs]


def columns(rows):
    counts, backgrounds, signals, relative = zip(*rows, strict=True)
    errors = [b * share for b, share in zip(backgrounds, relative, strict=True)]
    return counts, backgrounds, signals, errors


@settings(max_examples=25)
@given(BINS, st.sampled_from(CREDIBLE + NO_PRIOR[1:]), LEVELS, DIGITS)
def test_an_interval_for_bins_is_proved(rows, method, cl, digits):
    *lists, errors = columns(rows)
    options = {"background_errors": errors, "method": method, "cl": cl, "digits": digits}
    assert_proved_and_each_neighbour_refuted(refbelts.binned_interval(*lists, **options))


@settings(max_examples=10)
@given(BINS, st.sampled_from(CREDIBLE), st.sampled_from(["0.01", "0.5", "0.9"]), LEVELS, DIGITS)
def test_an_interval_for_bins_with_an_efficiency_error_is_proved(rows, method, error, cl, digits):
    *lists, errors = columns(rows)
    options = {"background_errors": errors, "method": method, "cl": cl, "digits": digits}
    interval = refbelts.binned_interval(*lists, efficiency_error=error, **options)
    assert_proved_and_each_neighbour_refuted(interval)


@settings(max_examples=15)
@given(BINS, DIGITS)
def test_both_significances_of_bins_are_proved(rows, digits):
    counts, *lists, errors = columns(rows)
    options = {"background_errors": errors, "digits": digits}
    observed = refbelts.binned_significance(counts, *lists, **options)
    expected = refbelts.binned_expected_significance(*lists, **options)
    assert_proved_and_each_neighbour_refuted(observed)
    assert_proved_and_each_neighbour_refuted(expected)


@settings(max_examples=8)
@given(BINS, QUARTERS, LEVELS, DIGITS, st.booleans())
def test_cls_values_and_expected_limits_for_bins_are_proved(rows, mu, cl, digits, with_counts):
    counts, *lists, errors = columns(rows)
    options = {"background_errors": errors, "digits": digits}
    assert_proved_and_each_neighbour_refuted(refbelts.binned_cls(mu, counts, *lists, **options))
    assert_proved_and_each_neighbour_refuted(
        refbelts.binned_sensitivity(
            *lists, counts=counts if with_counts else None, cl=cl, **options
        )
    )


@settings(max_examples=15)
@given(st.integers(1, 15), QUARTERS, QUARTERS, st.sampled_from(NO_PRIOR), LEVELS, DIGITS)
def test_results_from_a_side_count_are_proved(n, background, error, method, cl, digits):
    options = {"background_error": error, "digits": digits}
    for result in (
        refbelts.poisson_interval(n, background, method=method, cl=cl, exposure=3, **options),
        refbelts.poisson_significance(n, background, **options),
        refbelts.poisson_detection_limit(background, cl=cl, power="0.8", exposure=3, **options),
    ):
        assert_proved_and_each_neighbour_refuted(result)


@pytest.mark.parametrize(
    "method", [*CREDIBLE, *NO_PRIOR, "central", "feldman-cousins", "feldman-cousins-raw"]
)
def test_the_expected_limit_of_a_known_background_is_proved(method):
    result = refbelts.poisson_sensitivity("0.7", method=method, digits=4, exposure=2)
    assert_proved_and_each_neighbour_refuted(result)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "arguments", "options"),
    [
        (refbelts.poisson_sensitivity, ("1.5",), {"method": "roe-woodroofe-1999"}),
        (refbelts.poisson_sensitivity, (1,), {"background_error": 1.5, "method": "conservative"}),
        (refbelts.poisson_sensitivity, (3,), {"background_error": 1, "method": "asymptotic-cls"}),
        # Half the counts are 3 or fewer, exactly, and the upper end is not known to rise.
        (refbelts.onoff_sensitivity, (3, 1), {"efficiency_error": 0.1}),
        (refbelts.onoff_sensitivity, (4, 0.5), {"method": "profile-likelihood"}),
        (refbelts.poisson_sensitivity, ("1e20",), {}),
    ],
)
def test_other_expected_limits_are_proved(function, arguments, options):
    assert_proved_and_each_neighbour_refuted(function(*arguments, **options, digits=4))


def test_the_cls_limit_at_one_half_is_proved_where_it_is_within_1e_minus_100000_of_the_best_fit():
    result = refbelts.poisson_interval(2 * 10**6, 10**6, cl="0.5", method="asymptotic-cls")
    assert result.upper == 10**6
    assert_proved_and_each_neighbour_refuted(result)


@pytest.mark.parametrize(("threshold", "status"), [("1042", 0), ("1041", 1), ("1E+3", 1)])
def test_a_threshold_is_exact_however_few_digits_are_stated(cli, tmp_path, threshold, status):
    # Pr(K ≥ 1041) = 0.1007 and Pr(K ≥ 1042) = 0.0953 for K ~ Poisson(1000).
    record = refbelts.poisson_detection_limit(1000, digits=1).to_dict()
    (tmp_path / "result").write_text(json.dumps({**record, "threshold": threshold}))
    assert cli("golden", "certify", tmp_path / "result")[0] == status


def test_the_expected_limit_that_is_printed_inside_an_interval_is_certified_too(cli, tmp_path):
    table, result = tmp_path / "bins.csv", tmp_path / "result"
    table.write_text("n,b,s,b_err\n51,50,12,3\n48,52,11,7\n")
    options = "--method", "asymptotic-cls", "--cl", "0.95", "--digits", 6, "--sensitivity", "--json"
    printed = cli("binned", table, *options)[1]
    for median, last_line in (("1.06236", "all 2 proved"), ("1.06235", "1 of 2 not proved")):
        result.write_text(printed.replace("1.06236", median))
        assert cli("golden", "certify", result)[1].splitlines()[-1] == last_line


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"one_sigma": ["1"]}, "'one_sigma' is not a list of 2 numbers"),
        ({"model": "gaussian"}, "no method 'shortest' of a model 'gaussian'"),
        ({"lower": "0"}, "'lower' is no part of a sensitivity"),
    ],
)
def test_a_malformed_sensitivity_is_refused(cli, tmp_path, change, complaint):
    record = refbelts.poisson_sensitivity(1, digits=2).to_dict()
    (tmp_path / "result").write_text(json.dumps({**record, **change}))
    status, _, errors = cli("golden", "certify", tmp_path / "result")
    assert (status, complaint in errors) == (2, True)
