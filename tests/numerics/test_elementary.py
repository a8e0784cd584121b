import random
from itertools import product

import pytest
from flint import acb, arb
from gmpy2 import mpq, mpz
from mpmath import libmp

from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.elementary import (
    _to_fixed,
    exp,
    fixed_exp,
    fixed_log,
    log,
    log_gamma,
    pi,
    sqrt,
)
from tests.support import oracle

PRECISIONS = [3, 4, 6, 9, 14, 24, 53, 100]


@pytest.mark.parametrize("function", [exp, log, sqrt])
def test_an_elementary_function_encloses_arbs_values_over_a_ball(function):
    rng, decided = random.Random(1), 0
    with oracle.precision(500):
        for _ in range(600):
            size = 2 ** rng.choice([rng.uniform(-3, 3), rng.uniform(-3, 9), rng.uniform(-200, 0)])
            sign = rng.choice([-1, 1]) if function is exp else 1
            x = oracle.wide(rng, sign * size, rng.choice(PRECISIONS))
            decided += oracle.assert_encloses(
                function, lambda t: getattr(oracle.ball(t), function.__name__)(), x
            )
    assert decided > 500


def test_exp_encloses_arbs_values_about_zero():
    with oracle.precision(300):
        for rad in (1, 2, 3, 7, 255):
            for power in (*range(-12, 2), -25, -70):
                x = Ball(mpz(0), mpz(rad), power, 20)
                assert oracle.assert_encloses(exp, lambda t: oracle.ball(t).exp(), x)


def test_sqrt_encloses_the_root_of_every_four_bit_ball():
    for man, rad, power in product(range(1, 16), range(15), (0, 1)):
        if rad < man:
            low, _, high = oracle.members(sqrt(Ball(mpz(man), mpz(rad), power, 4)))
            assert max(low, 0) ** 2 <= (man - rad) << power
            assert high**2 >= (man + rad) << power


def test_elementary_functions_keep_exact_values_exact():
    assert oracle.members(exp(Ball.of(0, 20))) == [1, 1, 1]
    assert log(Ball.of(1, 20)).is_zero
    assert sqrt(Ball.of(0, 20)).is_zero


@pytest.mark.parametrize("function", [log, sqrt])
@pytest.mark.parametrize(("man", "rad"), [(5, 5), (5, 6), (0, 1), (-5, 0)])
def test_a_ball_that_leaves_the_domain_is_undecided(function, man, rad):
    with pytest.raises(Undecided):
        function(Ball(mpz(man), mpz(rad), 0, 20))


def test_pi_and_log_gamma_enclose_arbs_values():
    orders = "1e-50 1/3 1/2 1 1.0000001 1.46 1.9999 3 7/2 41/2 7.3 100/3 1e4 20001/2 1e30 7e40"
    with oracle.precision(400):
        for prec in (8, 9, 14, 24, 40, 300):
            assert oracle.holds(pi(prec), arb.pi())
            for a in (*map(mpq, orders.split()), *(mpq(k, 23) for k in range(1, 120, 2))):
                assert oracle.holds(log_gamma(a, prec), oracle.ball(a).lgamma()), (a, prec)


def test_log_gamma_holds_wherever_the_rounding_of_its_argument_may_have_left_it():
    with oracle.precision(200):
        for prec, power, k in product((8, 24, 53), (2, 3, 4, 6, 20, 90), range(1, 23)):
            a = 2**power * mpq(23 + k, 23)
            for end in oracle.members(Ball.of(a, prec)):
                assert oracle.holds(log_gamma(a, prec), oracle.ball(end).lgamma()), (a, prec)


def test_log_just_above_a_quarter_is_right():
    # mpmath's kernel mistakes such an argument for one near 1 if it has more bits than are asked.
    with oracle.precision(900):
        x = mpq(1, 4) + mpq(1, 2**190)
        assert oracle.holds(log(Ball.of(x, 200)), (arb(0.25) + arb(2) ** -190).log())


@pytest.mark.parametrize("bits", [1, 8, 30, 200])
def test_the_fixed_point_kernels_keep_their_error_bounds(bits):
    rng, unit = random.Random(bits), arb(2) ** bits
    with oracle.precision(900):
        for _ in range(80):
            u = rng.choice([-1, 1]) * rng.getrandbits(rng.choice([1, bits, bits + 2, bits + 256]))
            real = -rng.getrandbits(rng.choice([1, bits, bits + 3, bits + 90]))
            for ours, truth, units in (
                (fixed_log(mpz(u), bits), acb(1, u / unit).log(), 2),
                (fixed_exp(mpz(real), mpz(u), bits), acb(real / unit, u / unit).exp(), 6),
            ):
                for part, exact in zip(ours, (truth.real, truth.imag), strict=True):
                    assert abs(int(part) - exact * unit) < units


def test_a_float_of_any_exponent_is_truncated_to_fixed_point():
    for man, power in product((-5, 5), range(-9, 3)):
        assert _to_fixed(libmp.from_man_exp(man, power), 4) == int(man * 2.0 ** (power + 4))
