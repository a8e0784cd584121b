"""The saddle-point integrals and each of their Taylor steps, against closed forms in Arb."""

import random
from contextlib import suppress

import pytest
from flint import acb, arb
from gmpy2 import mpq

from refbelts._numerics import contour
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.contour import Factor, contour_moments
from tests.support import oracle

DIRECTION = acb(-0.5, 1)


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(400):
        yield


def gamma_moments(drift, rho, scale):
    """With one factor, ψ is the transform of a gamma density, and w^m takes its derivatives."""
    x = rho - drift / scale
    density, slope = oracle.gamma_density(rho, x), oracle.ball((rho - 1) / x - 1)
    bend, scale = oracle.ball((rho - 1) / x**2), oracle.ball(scale)
    return density / scale, -density * slope / scale**2, density * (slope**2 - bend) / scale**3


@pytest.mark.parametrize("short_steps", [False, True])
@pytest.mark.parametrize(("root", "stretch"), [(40, 1), (10**6, mpq(1, 8)), (90, 3)])
def test_the_moments_hold_those_of_a_gamma_density(monkeypatch, root, stretch, short_steps):
    if short_steps:  # Then the path ends as soon as the bound on its rest allows.
        monkeypatch.setattr(contour, "_length", lambda *_: 0.5 / float(stretch))
    rng, rho, scale = random.Random(root), mpq(root**2), mpq(stretch) / root
    for prec in (1, 9, 30):
        drift = mpq(rng.randint(-20, 20), 10) * stretch
        moments = contour_moments(Ball.of(drift, 200), [Factor(rho, Ball.of(-scale, 200))], prec)
        assert all(map(oracle.holds, moments, gamma_moments(drift, rho, scale)))
        assert moments[0].accuracy > min(prec, 15) - 9


def log_psi(drift, factors, w):
    return drift * w + sum(rho * (kappa * w - (1 + kappa * w).log()) for rho, kappa in factors)


def test_a_step_holds_the_integrands_ratio_or_is_undecided():
    rng, decided = random.Random(1), 0
    for _ in range(90):
        drift, factors = mpq(rng.randint(-30, 30), 10), []
        for _ in range(rng.choice([1, 1, 3])):
            root = rng.choice([1, 3, 30])
            factors.append((mpq(root**2), mpq(rng.choice([-1, 1]) * rng.randint(1, 12), 10 * root)))
        start, length = rng.choice([0, 0, 1.5, 6]), rng.choice([1 / 64, 0.5, 2, 6])
        values = [drift, *(v for rho, kappa in factors for v in (kappa, rho * kappa * kappa))]
        balls = [Ball.of(value, 350) for value in values]
        vague = rng.randrange(len(balls))
        balls[vague] = oracle.blurred(rng, balls[vague], rng.choice([12, 350]))
        with suppress(Undecided):
            pairs = list(zip(balls[1::2], balls[2::2], strict=True))
            end, *_ = contour._step(balls[0], pairs, start, length, rng.choice([1, 30, 150]))
            given = oracle.ball(drift), [tuple(map(oracle.ball, each)) for each in factors]
            logs = [log_psi(*given, DIRECTION * t) for t in (start, start + length)]
            truth = (logs[1] - logs[0]).exp()
            assert oracle.holds(end.real, truth.real)
            assert oracle.holds(end.imag, truth.imag)
            decided += 1
    assert 50 < decided < 90


@pytest.mark.parametrize("bits", [1, 200])
@pytest.mark.parametrize("drift", [-60, -3, mpq(1, 3), 25])
def test_so_do_its_integrals(drift, bits):
    zero = Ball.of(0, 350)
    _, *areas = contour._step(zero + drift, [(zero, zero)], 0, 1, bits)
    rate = DIRECTION * oracle.ball(mpq(drift))
    truth = (rate.exp() - 1) / rate
    for m, area in enumerate(areas, 1):
        assert oracle.holds(area.real, truth.real)
        assert oracle.holds(area.imag, truth.imag)
        truth = (rate.exp() - m * truth) / rate


@pytest.mark.parametrize("turn", [1, 1j, -1])
@pytest.mark.parametrize(("a", "c"), [(201, 1), (1, 151), (0.25, 0.25)])
def test_a_series_is_within_its_bound_where_its_roundings_grow_most(a, c, turn):
    def ours(z):
        return contour._Complex(Ball.of(z.real, 60), Ball.of(z.imag, 60))

    a, c, r = a * turn, c * turn, -0.4375
    reals, imags, error, width = contour._series(ours(a), [(ours(c), ours(r))], 10)
    with oracle.precision(1500):
        truth = (acb(a) + acb(c) * (r - arb(r).log1p()) / r**2).exp() * 2**width
        assert abs(acb(int(sum(reals)), int(sum(imags))) - truth) < int(error)


def test_complex_balls_keep_the_radius_of_each_part():
    z = contour._Complex(Ball.of(3, 30), Ball.of(-4, 30))
    doubled = z.scaled(Ball.of(1, 30) + Ball.of(1, 30).spread)
    assert all(map(oracle.holds, (*doubled, z.size), map(arb, (6, -8, 5))))
    wide = contour._Complex(z.real.spread, z.imag.spread)
    assert all(contour._modulus(each, 4) >= 5 * 16 for each in (z, wide))


def test_a_factor_too_weak_to_bound_the_rest_is_undecided():
    with pytest.raises(Undecided):
        contour_moments(Ball.of(0, 200), [Factor(mpq(9), Ball.of(mpq(-1, 3), 200))], 100)
