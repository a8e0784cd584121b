"""Uncertain backgrounds and efficiencies, against their definitions and their limits."""

import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import (
    InputError,
    OnOffPosterior,
    PoissonPosterior,
    map_intervals,
    onoff_interval,
    onoff_significance,
    poisson_interval,
)
from tests.support.certified import certified
from tests.support.oracle import floats
from tests.support.strategies import decimals

CREDIBLE = st.sampled_from(["shortest", "upper", "conservative", "equal-tailed"])


def prior(mean, error):
    """The nodes and weights of the trapezoidal rule in ln x, for a gamma prior."""
    if not error:
        return np.array([mean]), np.array([1.0])
    shape = (mean / error) ** 2
    logs = np.arange(-40 / shape - 9 / shape**0.5, 3 + 9 / shape**0.5, min(0.3 / shape**0.5, 0.1))
    weights = np.exp(shape * (logs - np.expm1(logs)))
    return mean * np.exp(logs), weights / weights.sum()


def literal(n, background, error, share):
    """The density and the tail, with b and e integrated out on a grid."""
    (b, b_weights), (e, e_weights) = prior(background, error), prior(1, share)

    def mean(theta, counts, factor):
        total = b[:, None] + theta * e
        masses = sum(np.exp(-total) * total**k / math.factorial(k) for k in counts)
        return b_weights @ masses @ (e_weights * factor)

    whole = mean(0, range(n + 1), 1 / e)
    return lambda t: mean(t, [n], 1) / whole, lambda t: mean(t, range(n + 1), 1 / e) / whole


@given(st.integers(0, 12), decimals(0.1, 8), decimals(0, 1.5, 1), decimals(0, 0.5, 2))
@settings(max_examples=12)
def test_a_literal_integration_over_background_and_efficiency_agrees(n, b, relative, share):
    errors = {"background_error": b * relative, "efficiency_error": share}
    density, tail = literal(n, float(b), float(b * relative), float(share))
    lower, upper = floats(poisson_interval(n, b, **errors))
    assert tail(lower) - tail(upper) == pytest.approx(0.9, abs=1e-9)
    if lower:
        assert density(lower) == pytest.approx(density(upper), rel=1e-8)
    else:
        assert density(0) > density(upper)
    assert float(PoissonPosterior(n, b, **errors).pdf(2)) == pytest.approx(density(2), rel=1e-9)


@given(st.integers(0, 200), decimals(0.1, 150), CREDIBLE)
@settings(max_examples=10)
def test_the_interval_tends_to_that_of_a_known_background(n, b, method):
    known = poisson_interval(n, b, method=method, digits=15)
    tiny = {"background_error": "1e-12", "efficiency_error": "1e-12"}
    assert str(poisson_interval(n, b, method=method, digits=15, **tiny)) == str(known)
    far, near = (
        abs(poisson_interval(n, b, method=method, efficiency_error=share).upper - known.upper)
        for share in ("0.001", "0.0001")
    )
    assert float(far / near) == pytest.approx(100, rel=0.01)


@given(st.integers(0, 40), decimals(1, 9, 1), decimals(0.01, 3), CREDIBLE)
def test_on_off_counts_are_a_background_with_the_matching_error(n, root, scale, method):
    mean, error = root * root * scale, root * scale
    matched = poisson_interval(n, mean, background_error=error, method=method)
    assert str(onoff_interval(n, root * root - 1, scale, method=method)) == str(matched)


@pytest.mark.parametrize(("off", "scale"), [(0, 1), (7, "1e-30"), (3, "1e6"), ("1e12", 2)])
def test_no_count_gives_minus_log_epsilon_for_any_background(off, scale):
    assert str(onoff_interval(0, off, scale, digits=25)) == "[0, 2.302585092994045684017991]"


def test_errors_of_zero_change_nothing():
    plain = poisson_interval(10, 3, method="central")
    assert (
        poisson_interval(10, 3, method="central", background_error=0, efficiency_error="0%")
        == plain
    )
    assert plain.to_dict()["inputs"] == {"n": "10", "background": "3"}


@pytest.mark.parametrize("level", [{}, {"cl": "1e-9"}, {"alpha": "1e-200"}], ids=str)
@pytest.mark.parametrize("n", [1, 4, 60, pytest.param(700, marks=pytest.mark.slow)])
def test_the_hard_places_are_certified(n, level):
    for off, scale in ((0, 1), (0, "1e6"), (3, "1e-30"), ("1e12", "1e-12"), ("1e12", 1)):
        assert certified(onoff_interval(n, off, scale, digits=12, **level))
    for b, error, share in ((0.4, 5, 0), (3, "1e-12", "1e-12"), (0, 0, 0.9), ("1e-9", "1e9", 0)):
        errors = {"background_error": error, "efficiency_error": share}
        assert certified(poisson_interval(n, b, digits=12, **errors, **level))


@pytest.mark.parametrize(
    ("n", "b", "error", "share"),
    [
        (3000, 2800, 40, 0),
        pytest.param(3000, 1000, 2000, 0, marks=pytest.mark.slow),
        pytest.param(3000, 0, 0, 0.9, marks=pytest.mark.slow),
        pytest.param(5000, 4000, 300, 0.1, marks=pytest.mark.slow),
        pytest.param(5000, 1e6, 1e4, 0.3, marks=pytest.mark.slow),
    ],
)
def test_the_contour_integral_agrees_with_the_certifiers_finite_sums(n, b, error, share):
    errors = {"background_error": error, "efficiency_error": share}
    assert certified(poisson_interval(n, b, **errors))


@pytest.mark.slow
def test_the_largest_counts_are_certified():
    assert certified(onoff_interval("1e30", "1e30", "0.999999999999996", digits=25))
    assert certified(
        poisson_interval("1e30", "1e29", background_error="1e29", efficiency_error=0.1)
    )


def test_a_gamma_scale_of_hundreds_of_decades_has_its_saddle_found():
    # So far out, the tail is (μ(n + 1 − b)/θ)^(μ − 1)/Γ(μ).
    far = poisson_interval(10**6, 10, efficiency_error=0.999, method="upper", digits=5)
    assert str(far.upper) == "3.1693E+505"
    # The background is 0 but for a chance of 10^−1996.
    wide = poisson_interval(10**6, "1e-1000", background_error=1, digits=8)
    assert str(wide) == str(poisson_interval(10**6, digits=8))


def test_rational_values_round_to_even():
    # With n = 0 and an error of 1/2 the tail is (1 + θ/4)^−3, and the density at 0 is 3/4.
    posterior = PoissonPosterior(0, efficiency_error=0.5)
    assert (float(posterior.sf(4, digits=2)), float(posterior.cdf(4, digits=2))) == (0.12, 0.88)
    assert float(posterior.pdf(0, digits=1)) == 0.8
    for tail, even in ((Fraction(8, 11) ** 3, 2), (Fraction(8, 13) ** 3, 2)):  # θ = 1.5 and 2.5
        result = poisson_interval(0, efficiency_error=0.5, alpha=tail, digits=1)
        assert result.upper == even
        assert certified(result)
    # For n_on = 1 the density is e^−θ (θ + 3/4) here.
    assert float(OnOffPosterior(1, 0, 3).mode(digits=1)) == 0.2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poisson_interval(3, 0, background_error=1), "impossible for a background of 0"),
        (lambda: poisson_interval(3, 1, background_error="10%"), "a number of events"),
        (lambda: poisson_interval(3, 1, efficiency_error=1), "100% or more"),
        (lambda: poisson_interval(3, 1, efficiency_error="-5%"), "negative"),
        (
            lambda: poisson_interval(
                3, 1, background_error=1, efficiency_error=0.1, method="profile-likelihood"
            ),
            "takes no efficiency_error; .* shortest, upper, conservative, equal-tailed$",
        ),
        (lambda: onoff_interval(3, 4, alpha=0.2), "astronomers call alpha.*the tail"),
        (lambda: onoff_significance(3, 4, alpha=0.2), "astronomers call alpha"),
        (lambda: OnOffPosterior(3, 4, alpha=0.2), "astronomers call alpha"),
        (lambda: onoff_interval(3, 4, 0), "scale = 0 is not positive"),
        (lambda: onoff_interval(3, 4, "1e-101"), "past the limit"),
        (lambda: onoff_interval(1e6, 0, "1e31"), "at most 1e30"),
        (lambda: onoff_interval(3.5, 4, 1), "n_on = 3.5 is not a whole number"),
        (lambda: onoff_interval(1e6, 4, 1, digits=301), "at most 300"),
        (lambda: onoff_interval(1e6, 4, 1, alpha="1e-301"), "1e-300 or more"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_arrays_rates_and_pickles_serve_the_new_models():
    rates = map_intervals(onoff_interval, [0, 8], 15, 0.2, exposure=10, digits=4)
    assert list(map(str, rates)) == ["[0, 0.2303]", "[0.08871, 1.049]"]
    for posterior in (OnOffPosterior(8, 15, 0.2), PoissonPosterior(3, 1, efficiency_error="10%")):
        again = pickle.loads(pickle.dumps(posterior))
        assert (repr(again), again.cdf(2)) == (repr(posterior), posterior.cdf(2))


def test_the_commands(cli):
    assert "[0.8871, 10.49]" in cli("onoff", 8, 15, "--scale", 0.2, "--digits", 4)[1]
    status, _, errors = cli("onoff", 8, 15, "--alpha", 0.2)
    assert (status, "astronomers call alpha" in errors) == (2, True)
    flags = "--background-error", 0.5, "--efficiency-error", "10%", "--digits", 4
    _, output, errors = cli("poisson", 10, "-b", 3, *flags, "--method", "all", "--json")
    records = json.loads(output)
    assert (len(records), errors, records[0]["upper"]) == (4, "", "13.66")
    assert records[0]["inputs"]["efficiency_error"] == "0.1"
    assert "efficiency error  0.1\n" in cli("poisson", 10, "-b", 3, *flags)[1]
    pieces = "poisson", 3, "-b", 1, "--pieces", "--method", "feldman-cousins-raw"
    assert cli(*pieces, "--background-error", 0) == cli(*pieces)
    assert "takes no background_error" in cli(*pieces, "--background-error", 1)[2]
