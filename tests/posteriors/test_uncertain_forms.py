"""The sums and the contour integral each hold Arb's values, whichever a count would be given."""

import pytest
from gmpy2 import mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors import uncertain_sum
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
