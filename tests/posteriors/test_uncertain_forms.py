"""The sums and the contour integral each hold Arb's values, whichever a count would be given."""

import math
from types import SimpleNamespace

import pytest
from gmpy2 import mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.contour import contour_moments
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.trapezoid import trapezoid_moments
from refbelts._posteriors import uncertain_contour, uncertain_sum
from refbelts._posteriors.uncertain_contour import Contour
from refbelts._posteriors.uncertain_sum import Evaluation, Sums
from refbelts._posteriors.uncertain_tiny_shape import TinyShape, _shape_bits
from tests.support import oracle

#: The background's mean, as a share of n + 1, its scale, and the efficiency's variance.
PRIORS = [
    ("19/20", "2/3", "0"),
    ("5/4", "7", "1/30"),
    ("1/3", "0", "5/7"),
    ("0", "0", "1/9"),
    ("1/100", "50", "0"),
]


def assert_samples(form, n, prior, prec, places):
    share, scale, variance = map(mpq, prior)
    background = NegativeBinomial(share * (n + 1), scale)
    ours = form(n, background, variance, prec)
    with oracle.precision(200 + 2 * n if form is not Sums else 1200):
        model = oracle.Uncertain(n, background, variance)
        for place in places:
            theta = Ball.of(place * (n + 1), prec).mid
            at, sample = oracle.ball(theta.exact_mid()), ours.evaluate_exact(theta)
            above = model.sf(at)
            assert oracle.holds(sample.pdf, model.pdf(at))
            assert oracle.holds(sample.sf, above)
            assert oracle.holds(sample.cdf, 1 - above)
            if place:
                mean_signal_over_theta = 1 + model.dlogpdf(at) * (1 + at * oracle.ball(variance))
                assert oracle.holds(sample.mean_signal_over_theta, mean_signal_over_theta)


@pytest.mark.parametrize("prior", PRIORS, ids=str)
@pytest.mark.parametrize("subtracted", [72, -1], ids=["by subtraction", "by a sum"])
def test_the_finite_sums_enclose_arbs_uncertain_posterior(monkeypatch, prior, subtracted):
    monkeypatch.setattr(uncertain_sum, "SUBTRACTED_BITS", subtracted)
    for n, prec in ((0, 20), (1, 20), (2, 20), (7, 60), (40, 24)):
        assert_samples(Sums, n, prior, prec, (0, 1e-7, 0.3, 1, 3))


@pytest.mark.parametrize("prior", PRIORS, ids=str)
def test_the_contour_integral_encloses_arbs_uncertain_posterior(prior):
    assert_samples(Contour, 800, prior, 12, (0, 0.04, 0.7, 1.2))


@pytest.mark.parametrize(
    "prior",
    [("1/2", "2/3", 0), ("3/4", "1/3", "1/30"), ("1/9", 9, 0), ("5/4", 1, 0), (1, 0, "1/9")],
)
def test_the_contour_integral_allows_for_a_background_that_exceeds_the_count(prior):
    """The cdf is a difference from Pr(K > n), which is bounded, or found to few bits or to all."""
    share, scale, variance = map(mpq, prior)
    background = NegativeBinomial(share * 801, scale)
    ours = Contour(800, background, variance, 60)
    with oracle.precision(500):
        model = oracle.Uncertain(800, background, variance)
        above = 1 - sum(oracle.count_masses(*background, 800))
        assert above < oracle.ball(ours._chernoff_bound.exact_mid())
        for size in (0, -20, -40, -80, -120, -300):
            cut, total = ours._origin_tails(Ball.of(1, 60).scaled(size))
            assert oracle.holds(cut, above)
            assert oracle.holds(total, 1 - above)
        assert oracle.holds(ours.evaluate_exact(Ball.of(0, 60)).pdf, model.pdf(oracle.ball(0)))


def test_the_contour_encloses_the_mean_signal_even_where_the_density_is_lost_in_its_error(
    monkeypatch,
):
    def vague(*arguments):
        moments = trapezoid_moments(*arguments) or contour_moments(*arguments)
        return [moment.symmetric_hull for moment in moments]

    monkeypatch.setattr(uncertain_contour, "trapezoid_moments", vague)
    ours = Contour(800, NegativeBinomial(mpq(0), mpq(0)), mpq(1, 9), 30)
    # With no background every count is signal, so E[J]/θ = n/θ.
    ratio = ours.evaluate_exact(Ball.of(0.5, 30)).mean_signal_over_theta
    assert not ratio.sign
    assert oracle.holds(ratio, oracle.ball(1600))


@pytest.mark.parametrize(("shape", "variance"), [(2**-23, 0), (2**-24, "1/9"), (2**-70, 0)])
def test_a_tiny_shapes_mixture_encloses_arbs_uncertain_posterior(shape, variance):
    assert_samples(TinyShape, 800, (mpq(shape) * 900 / 801, 900, variance), 12, (0, 0.04, 0.9, 1.2))


@pytest.mark.parametrize(("n", "scale"), [(800, 1), (10**30, 1), (800, 10**300)], ids=range(3))
def test_a_tiny_shape_is_small_enough_for_the_mixture_to_be_within_a_rounding(n, scale):
    shape = mpq(1, 2 ** _shape_bits(n, mpq(scale), 30))
    assert shape * (1 + math.log(n) + math.log(1 + scale)) < 2**-34
    assert TinyShape.serves(n, NegativeBinomial(shape * scale * mpq(99, 100), mpq(scale)), 30)
    assert not TinyShape.serves(n, NegativeBinomial(shape * scale * mpq(101, 100), mpq(scale)), 30)


@pytest.mark.parametrize("radii", [(0, 0), (0.25, 0), (0, 0.25)])
def test_a_tiny_shapes_mixture_covers_its_own_error_and_those_of_its_parts(radii):
    # The weight is 1/2, so that the mixture of two exact values needs no rounding.
    shape = mpq(1, 2 ** (_shape_bits(800, mpq(1), 30) + 1))
    ours = TinyShape(800, NegativeBinomial(shape, mpq(1)), mpq(0), 30)
    parts = [Evaluation(*[1 + Ball.of(radius, 30).symmetric_hull] * 4) for radius in radii]
    ours._without, ours._larger = (SimpleNamespace(evaluate_exact=lambda _, p=p: p) for p in parts)
    assert oracle.radius(ours.evaluate_exact(Ball.of(1, 30)).pdf) >= sum(radii) / 2 + 2**-31
