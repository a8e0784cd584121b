import random
from itertools import accumulate

import pytest
from flint import arb
from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball
from refbelts._numerics.conditional import ConditionalCount
from tests.support import oracle


def truths(n, b, m, theta):
    """k(m), K(m) and 1 − K(m), by the sums that define them."""
    b, theta = oracle.ball(b), oracle.ball(theta)
    weights = [b**j / arb.fac_ui(j) for j in range(n + 1)]
    signal = [theta**k / arb.fac_ui(k) for k in range(m + 1)]
    at_most, unit = list(accumulate(signal)), sum(weights) * theta.exp()
    mass, total = (
        sum(w * terms[m - j] for j, w in enumerate(weights[: m + 1])) / unit
        for terms in (signal, at_most)
    )
    return mass, total, 1 - total


@pytest.mark.parametrize(("n", "b"), [(0, "3"), (4, "0"), (30, "1e-40"), (25, "61/3"), (9, "1e20")])
@pytest.mark.parametrize(("extra", "theta"), [(1, "1e-30"), (7, "22/7"), (40, "900")])
def test_the_conditional_pmf_cdf_and_sf_enclose_arbs_values(n, b, extra, theta):
    b, theta, m = mpq(b), mpq(theta), n + extra
    count, at = ConditionalCount(n, b, 120), Ball.of(theta, 120)
    with oracle.precision(5000):
        ours = count.pmf(m, at), count.cdf(m, at), count.sf(m, at)
        for ball, truth in zip(ours, truths(n, b, m, theta), strict=True):
            assert oracle.holds(ball, truth)
            assert ball.accuracy > 90


def test_the_conditional_distribution_is_enclosed_over_a_wide_ball_and_at_few_bits():
    rng = random.Random(1)

    def decided():
        n, b = rng.choice([0, 1, 3, 12, 30]), mpq(rng.choice([0, 1, 7, 100, 3000]), 3)
        m = max(n + rng.choice([-2, 0, 0, 1, 9]), 0)
        count = ConditionalCount(n, b, rng.choice([20, 24, 60]))
        parts = (count.pmf, count.cdf, count.sf)[: 2 + (m >= n)]
        theta = Ball.of(10 ** rng.uniform(-2, 1.5), rng.choice([20, 60]))
        theta += theta.scaled(-rng.choice([3, 8, 12, 15, 70])).symmetric_hull
        return oracle.assert_encloses(
            lambda x: [part(m, x) for part in parts],
            lambda t: truths(n, b, m, t)[: len(parts)],
            theta,
        )

    with oracle.precision(800):
        assert sum(decided() for _ in range(100)) > 40


@pytest.mark.parametrize(
    ("n", "extra", "power"),
    [(0, 1024, 10), (0, 1, 10), (254, 1, 0)],
    ids=["in the Poisson sum", "in the last factor", "in each of n factors"],
)
def test_the_conditional_distribution_allows_for_the_radius_of_theta(n, extra, power):
    b, m = mpq(1, 10**9), n + extra
    count, theta = ConditionalCount(n, b, 60), Ball(mpz(2**50), mpz(2**20 - 1), power - 50, 60)
    with oracle.precision(200):
        assert oracle.assert_encloses(
            lambda x: (count.pmf(m, x), count.cdf(m, x)),
            lambda t: truths(n, b, m, t)[:2],
            theta,
        )
