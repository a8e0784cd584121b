from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given

from refbelts import EventPosterior, GaussianPosterior, InputError, PoissonPosterior
from tests.support import oracle
from tests.support.strategies import backgrounds, counts, decimals, levels, measurements


@given(counts, backgrounds, decimals(0.001, 200))
def test_poisson_functions_agree_with_arb(n, b, theta):
    posterior = PoissonPosterior(n, b)
    with oracle.precision(2000):
        model, at = oracle.Poisson(n, b), oracle.ball(theta)
        norm = model.b.gamma_upper(n + 1) * model.b.exp()
        assert oracle.is_rounded(posterior.pdf(theta), model.height(at) / norm, 20)
        assert oracle.is_rounded(posterior.sf(theta), model.sf(at), 20)
        assert oracle.is_rounded(posterior.cdf(theta), 1 - model.sf(at), 20)


@given(measurements, decimals(0.5, 9), decimals(0.001, 50), levels)
def test_gaussian_functions_agree_with_arb(x, sigma, theta, p):
    posterior = GaussianPosterior(x, sigma)
    with oracle.precision(1500):
        model, at, scale = (
            oracle.Gaussian(x / sigma),
            oracle.ball(theta / sigma),
            oracle.ball(sigma),
        )
        marginal = oracle.normal_cdf(model.x)
        density = model.height(at) / (2 * arb.pi()).sqrt() / marginal / scale
        assert oracle.is_rounded(posterior.pdf(theta), density, 20)
        assert oracle.is_rounded(posterior.cdf(theta), 1 - model.sf(at), 20)
        for result, tail in ((posterior.isf(p), p), (posterior.ppf(p), 1 - p)):
            d = arb(2).sqrt() * (2 * oracle.ball(tail) * marginal).erfcinv()  # Eq. 5
            assert oracle.is_rounded(result, (model.x + d) * scale, 20)


def test_results_far_below_the_range_of_any_float_are_right():
    with oracle.precision(600):
        assert oracle.is_rounded(
            PoissonPosterior(0, 5).sf("1e30"), (-oracle.ball(10**30)).exp(), 20
        )
        assert oracle.is_rounded(
            GaussianPosterior("1e20").pdf(0),
            (-oracle.ball(10**40) / 2).exp() / (2 * arb.pi()).sqrt(),
            20,
        )
        assert oracle.is_rounded(PoissonPosterior(0).ppf("1e-1000"), oracle.ball("1e-1000"), 20)


def test_extreme_counts_invert():
    posterior = PoissonPosterior(10**30, 10**30 - 10**15)
    assert (
        mpmath.nstr(posterior.sf(posterior.isf("1e-200", digits=60), digits=40), 40) == "1.0e-200"
    )


@pytest.mark.parametrize(
    "posterior", [PoissonPosterior(3, 1), GaussianPosterior(-1), EventPosterior([1, 9], 2)]
)
def test_the_edges_of_the_support(posterior):
    assert [posterior.pdf(-1), posterior.cdf(0), posterior.ppf(0), posterior.isf(1)] == [0] * 4
    assert posterior.sf(-1) == posterior.sf(0) == 1
    assert posterior.ppf(1) == posterior.isf(0) == mpmath.inf
    with pytest.raises(InputError, match="not a probability"):
        posterior.ppf(2)


def test_rational_results_on_a_rounding_boundary_go_to_the_even_digit():
    assert float(PoissonPosterior(1, 3).pdf(0, digits=1)) == 0.8  # 3/4
    assert float(EventPosterior([3], 1).pdf(0, digits=1)) == 0.2  # 1/4
    assert float(EventPosterior([2, 2, 2], 1).mode(digits=1)) == 2  # 5/2
    assert float(PoissonPosterior(4, 0.5).mode(digits=1)) == 4  # 7/2


def test_the_mode_leaves_zero_when_the_sum_of_the_ratios_passes_b():
    assert EventPosterior([1, 2], 3).mode() == 0
    assert float(EventPosterior([1, 1, 1], 3 - Fraction(1, 10**80)).mode()) == 1e-80
