"""Corners of the limits at large counts, where a search or an integral is hardest."""

from fractions import Fraction
from itertools import accumulate
from math import isqrt

import pytest
from flint import arb
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import (
    InputError,
    OnOffPosterior,
    PoissonPosterior,
    onoff_interval,
    onoff_significance,
    poisson_interval,
)
from refbelts._inputs.level import read_level
from refbelts._models.poisson import read_poisson
from tests.support import oracle
from tests.support.certified import certified

ERRORS = [(0, 0), (Fraction(3, 100), 0), (0, "0.15"), (Fraction(1, 10), "0.4")]


@settings(max_examples=10)
@given(
    st.sampled_from([170, 1500, 5000, 10**6, 10**12]),
    st.integers(-3, 6),
    st.sampled_from(ERRORS),
    st.sampled_from(["shortest", "equal-tailed"]),
)
def test_arb_proves_intervals_where_real_counts_lie(n, sigmas, errors, method):
    b = n - sigmas * isqrt(n)
    options = {"background_error": b * errors[0], "efficiency_error": errors[1]}
    assert certified(poisson_interval(n, b, method=method, digits=16, **options))


@pytest.mark.parametrize("errors", ERRORS, ids=range(4))
@pytest.mark.parametrize("n", [4000, 10**12, 10**28])
def test_the_start_of_a_search_is_good_to_nearly_a_double(n, errors):
    for b in (n * 4 // 5, n + isqrt(n)):
        inputs = {"background": b, "background_error": b * errors[0], "efficiency_error": errors[1]}
        guess = read_poisson(n, **inputs).posterior.guess_shortest(read_level("0.9"))
        ends = [Fraction(str(end)) for end in poisson_interval(n, **inputs, digits=30)]
        for start, end in zip(guess, ends, strict=True):
            assert abs(start - end) < (ends[1] - ends[0]) / 10**10


def test_a_tiny_background_beside_an_efficiency_error_has_its_limit():
    interval = poisson_interval(10**6, "1e-400", efficiency_error="0.1", method="upper")
    assert str(interval.upper) == "1156318.1907008950711"


@pytest.mark.slow
def test_the_density_at_a_tiny_signal_equals_its_closed_form():
    # With no background, θ/(θ + 4) has a beta distribution of the shapes n + 1 and 3.
    n = 10**6
    with oracle.precision(200):
        y = arb(10) ** -400 / 4
        truth = y**n * (n + 1) * (n + 2) * (n + 3) / 8
        density = PoissonPosterior(n, 0, efficiency_error="0.5").pdf("1e-400", digits=10)
        mantissa, exponent = str(density).split("E")
        assert oracle.is_rounded(mantissa, truth / arb(10) ** int(exponent), 10)


def test_the_cdf_at_a_tiny_signal_is_that_signal_times_the_density():
    posterior = OnOffPosterior(10**12, 10**9, 1000, efficiency_error="0.5")
    cdf, pdf = str(posterior.cdf("1e-1000")), str(posterior.pdf(0))
    assert Fraction(cdf) * 10**1000 == Fraction(pdf)


def test_the_interval_at_a_tiny_level_is_the_mode():
    mode = OnOffPosterior(10**6, 10**5, 1).mode()
    assert tuple(onoff_interval(10**6, 10**5, 1, cl="1e-300")) == (mode, mode)


def test_a_mode_on_a_rounding_boundary_splits_the_interval_at_a_tiny_level():
    assert str(poisson_interval(5, 2.5, cl="1e-300", digits=1)) == "[2, 3]"


@pytest.mark.parametrize("n", [1000, 1001, 1002])
def test_a_long_scale_keeps_the_p_value_of_no_off_count(n):
    scale = "0." + "123456789" * 55
    with oracle.precision(2000):
        share = oracle.ball(Fraction(scale) / (1 + Fraction(scale)))
        assert oracle.is_rounded(onoff_significance(n, 0, scale).p_value, share**n, 20)


def test_a_huge_scale_has_a_p_value_and_no_mode():
    # 1 − p is about C(1003, 4)/scale⁴, or 4e-390.
    result = onoff_significance(1000, 3, "1e100", digits=3)
    assert (str(result.p_value), str(result.z_exact)) == ("1.00", "-42.2")
    with pytest.raises(InputError, match=r"scale .* past the limit"):
        OnOffPosterior(10**6, 0, 10**100).mode()


@pytest.mark.parametrize("theta", [0, 100, 1700, 2500])
def test_a_background_prior_of_tiny_shape_has_the_posterior_of_its_finite_sums(theta):
    n, b = 2500, mpq(1, 10**60)
    posterior = PoissonPosterior(n, b, background_error=1)
    with oracle.precision(900):
        background, signal = oracle.count_masses(b, 1 / b, n), oracle.count_masses(mpq(theta), 0, n)
        pdf = sum(x * y for x, y in zip(background, signal[::-1], strict=True)) / sum(background)
        assert oracle.is_rounded(posterior.pdf(theta, digits=8), pdf, 8)
        if theta:
            terms = zip(accumulate(background), signal[::-1], strict=True)
            cdf = 1 - sum(x * y for x, y in terms) / sum(background)
            assert oracle.is_rounded(posterior.cdf(theta, digits=8), cdf, 8)


@pytest.mark.slow
def test_a_background_prior_of_tiny_shape_leaves_the_interval_of_no_background():
    errors = {"background_error": "1e-10", "efficiency_error": "1e-1000"}
    assert str(poisson_interval(10**4, "1e-1000", **errors)) == str(poisson_interval(10**4))
