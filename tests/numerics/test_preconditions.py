"""Where the proof of a bound does not apply, there is no result. A wrong search gives no digit."""

from contextlib import suppress

import pytest
from flint import arb
from gmpy2 import mpq, mpz

from refbelts._numerics import elementary, gamma, gamma_taylor, roots, symmetric
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.conditional import ConditionalCount
from refbelts._numerics.contour import Factor, contour_moments
from refbelts._numerics.gamma_sums import descending_sum, poisson_run_sum
from refbelts._numerics.polynomial import horner
from refbelts._numerics.power_sums import power_sums
from tests.support import oracle


def ball(value):
    return Ball.of(mpq(value), 64)


OUTSIDE_THE_DOMAIN = {
    "a long Taylor step": lambda: gamma_taylor.taylor_step(mpq(100), mpq(100), mpq(26), 64),
    "a Taylor tail of small order": lambda: gamma_taylor.taylor_tail(mpq(30), ball(31)),
    "a Taylor tail that is not log-concave": lambda: gamma_taylor.taylor_tail(mpq(1, 2), ball(9e9)),
    "a descending sum whose terms grow": lambda: descending_sum(mpq(100), ball(98)),
    "a run summed from below its peak": lambda: poisson_run_sum(0, 3, 40, ball(20)),
    "a run summed from above its peak": lambda: poisson_run_sum(0, 30, 40, ball(20)),
    "powers that fall slowly": lambda: power_sums([mpz(129)], [1], 8),
    "a polynomial outside [-1, 1]": lambda: horner([mpz(1), mpz(1)], mpz(-257), 8),
    "a convolution below n": lambda: ConditionalCount(5, mpq(2), 64).sf(3, ball(1)),
    "a path towards a pole": lambda: contour_moments(ball(0), [Factor(mpq(900), ball(0.03))], 9),
    "a factor that falls slowly": lambda: contour_moments(ball(0), [Factor(mpq(3), ball(-1))], 9),
    "a large exponential in fixed point": lambda: elementary.fixed_exp(mpz(1), mpz(0), 30),
    "a large log in fixed point": lambda: elementary.fixed_log(mpz(1) << 300, 30),
    "log-gamma below 0": lambda: elementary.log_gamma(mpq(-1, 3), 30),
}


@pytest.mark.parametrize("name", OUTSIDE_THE_DOMAIN)
def test_a_bound_declines_outside_its_domain(name):
    with pytest.raises(Undecided):
        OUTSIDE_THE_DOMAIN[name]()


def test_a_tail_is_not_integrated_towards_the_peak(monkeypatch):
    # A negative length once turned P(10^8, 10^8 - 10^4) = 0.159 into 0.841.
    root = gamma_taylor.math.sqrt
    monkeypatch.setattr(gamma_taylor.math, "sqrt", lambda x: -root(x))
    with pytest.raises(Undecided):
        gamma_taylor.taylor_tail(mpq(10**8), ball(10**8 - 10**4))


@pytest.mark.parametrize("a", [mpq(1, 2), mpq(3), mpq(200), mpq(30001, 2), mpq(20000)])
@pytest.mark.parametrize("ratio", ["0.3", "0.99", "1", "1.2", "9"])
@pytest.mark.parametrize("taylor", [False, True])
def test_a_wrong_choice_of_gamma_algorithm_loses_no_enclosure(monkeypatch, a, ratio, taylor):
    monkeypatch.setattr(gamma, "prefers_taylor", lambda *_: taylor)
    x = Ball.of(a * mpq(ratio), 80).mid
    with suppress(Undecided), oracle.precision(300):
        point = gamma.gamma_point(a, x)
        assert oracle.holds(point.cdf, oracle.gamma_p(a, oracle.ball(x.exact_mid())))


def test_a_root_outside_its_bracket_is_not_returned(monkeypatch):
    def cubic(x):
        return (x - 1) * (x - 2) * (x - 3)

    assert oracle.holds(roots.solve(cubic, ball(2.9), ball(2.6), ball(4)), arb(3))
    monkeypatch.setattr(roots, "locate", lambda *_: ball(1))
    with pytest.raises(Undecided):
        roots.solve(cubic, ball(2.9), ball(2.6), ball(4))


def test_a_poor_tilt_gives_no_other_coefficient(monkeypatch):
    monkeypatch.setattr(symmetric, "_tilt", lambda *_: mpq(1000))
    with pytest.raises(Undecided):
        symmetric.symmetric_tilted([mpq(1)] * 64, 45, 30)


@pytest.mark.parametrize("prec", [4, 53, 65, 190, 203, 400])
def test_the_log_just_above_a_quarter_is_right(prec):
    for power in (3, prec - 1, prec + 1, prec + 13, prec + 40, 202, 3000):
        x = mpq(1, 4) + mpq(1, 2**power)
        with oracle.precision(4000):
            assert oracle.holds(elementary.log(Ball.of(x, prec)), oracle.ball(x).log())


def test_mpmaths_log_is_not_given_a_long_number_near_a_quarter():
    with pytest.raises(Undecided):
        elementary._ln(elementary.libmp.from_man_exp(2**200 + 1, -202), 65)
