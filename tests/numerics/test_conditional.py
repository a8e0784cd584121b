import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.conditional import ConditionalCount
from tests.support import oracle


@pytest.mark.parametrize(("n", "b"), [(0, "3"), (4, "0"), (30, "1e-40"), (25, "61/3"), (9, "1e20")])
@pytest.mark.parametrize(("extra", "theta"), [(1, "1e-30"), (7, "22/7"), (40, "900")])
def test_the_convolutions_hold_arbs_values(n, b, extra, theta):
    b, theta, m = mpq(b), mpq(theta), n + extra
    count, at = ConditionalCount(n, b, 120), Ball.of(theta, 120)
    with oracle.precision(5000):
        weights = [oracle.ball(b) ** j / arb.fac_ui(j) for j in range(n + 1)]
        signal = [
            oracle.ball(theta) ** k / arb.fac_ui(k) / oracle.ball(theta).exp() for k in range(m + 1)
        ]
        mass = sum(w * signal[m - j] for j, w in enumerate(weights)) / sum(weights)
        total = sum(w * sum(signal[: m - j + 1]) for j, w in enumerate(weights)) / sum(weights)
        ours = count.mass(m, at), count.at_most(m, at), count.more_than(m, at)
        for ball, truth in zip(ours, (mass, total, 1 - total), strict=True):
            assert oracle.holds(ball, truth)
            assert ball.accuracy > 90
