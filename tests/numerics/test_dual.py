import random

from flint import arb_series
from gmpy2 import mpq

from refbelts._numerics.ball import Ball
from refbelts._numerics.dual import Dual
from tests.support import oracle


def formula(x, third):
    return x * ((x * x + 2) / (x * x * x + 5) - (x * third).exp() * third + 4).log()


def test_a_dual_number_encloses_arbs_value_and_derivative_over_a_ball():
    def ours(x):
        result = formula(Dual(x, Ball.of(1, x.prec)), mpq(1, 3))
        return result.value, result.derivative

    def truth(t):
        return formula(arb_series([oracle.ball(t), 1], prec=2), oracle.ball(mpq(1, 3))).coeffs()

    rng = random.Random(1)
    with oracle.precision(200):
        balls = [oracle.wide(rng, rng.uniform(0.1, 3), rng.choice([10, 30])) for _ in range(60)]
        assert sum(oracle.assert_encloses(ours, truth, x) for x in balls) > 40
