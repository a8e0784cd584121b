"""The sums and the contour integral each hold Arb's values, whichever a count would be given."""

import pytest
from gmpy2 import mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.contour import contour_moments
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.trapezoid import trapezoid_moments
from refbelts._posteriors import uncertain_contour, uncertain_sum
from refbelts._posteriors.uncertain_contour import Contour
from refbelts._posteriors.uncertain_sum import Sums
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
    with oracle.precision(200 + 2 * n if form is Contour else 1200):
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
