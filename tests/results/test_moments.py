"""The mean and the standard deviation, against integrals of the density and closed forms."""

import numpy as np
import pytest
from flint import arb

from refbelts import EventPosterior, GaussianPosterior, InputError, OnOffPosterior, PoissonPosterior
from tests.support import oracle


@pytest.mark.parametrize(
    "posterior",
    [
        PoissonPosterior(4, 6),
        PoissonPosterior(3, 2, background_error=3, efficiency_error=0.1),
        GaussianPosterior(-1, 4),
        OnOffPosterior(6, 18.78, 0.3),
        EventPosterior([0.2, 5, "inf"], 3),
    ],
    ids=repr,
)
def test_they_are_the_integrals_of_the_density(posterior):
    nodes, weights = np.polynomial.legendre.leggauss(50)
    theta = 35 * (nodes + 1)
    mass = 35 * weights * [float(posterior.pdf(t, digits=12)) for t in theta]
    mean = mass @ theta
    assert float(posterior.mean()) == pytest.approx(mean, rel=1e-9)
    assert float(posterior.std()) ** 2 == pytest.approx(mass @ (theta - mean) ** 2, rel=1e-8)


@pytest.mark.parametrize("background", [20, 290, 2000])
def test_a_long_list_of_equal_ratios_has_the_moments_of_a_count(background):
    # One ratio is off by a hair, or the count's own code would serve.
    events = EventPosterior([1] * 299 + ["1." + "0" * 40 + "1"], background)
    count = PoissonPosterior(300, background)
    assert (events.mean(), events.std()) == (count.mean(), count.std())


def test_far_below_zero_nothing_is_lost_to_cancellation():
    # The posterior is then an exponential of rate |x|, to within 1/x².
    posterior = GaussianPosterior("-1e30")
    with oracle.precision(200):
        assert all(
            oracle.is_rounded(f(), arb(10) ** -30, 20) for f in (posterior.mean, posterior.std)
        )


def test_ties_go_to_even_or_to_the_side_that_the_cut_gives():
    assert (PoissonPosterior(24).mean(digits=1), PoissonPosterior(624).std(digits=1)) == (20, 20)
    assert EventPosterior([1, "inf"], 2).mean(digits=1) == 2  # 5/2
    assert EventPosterior([1] * 10**4, 0.5).mean(digits=5) == 10001
    assert GaussianPosterior("1000000.5").mean(digits=7) == 1000001
    assert GaussianPosterior("1e9", "3.5").std(digits=1) == 3
    assert PoissonPosterior(2_500_004, 5).mean(digits=1) == 3_000_000


def test_a_moment_that_does_not_exist_is_refused():
    # For n = 0 the density is proportional to (1 + θ/μ)^−μ, whose mean is μ/(μ − 2).
    assert float(PoissonPosterior(0, efficiency_error=0.7).mean()) == 50
    with pytest.raises(InputError, match=r"no standard deviation.*below 1/√3"):
        PoissonPosterior(0, efficiency_error=0.7).std()
    with pytest.raises(InputError, match=r"no mean.*below 1/√2"):
        PoissonPosterior(0, efficiency_error=0.71).mean()
