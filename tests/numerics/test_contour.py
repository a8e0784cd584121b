"""The saddle-point integrals and each of their Taylor steps, against closed forms in Arb."""

import cmath
import math
import random
from contextlib import suppress

import pytest
from flint import acb, acb_series, arb, ctx
from gmpy2 import mpq, mpz

from refbelts._numerics import contour
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.contour import Factor, contour_moments
from tests.support import oracle

DIRECTION = acb(-0.5, 1)


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(400):
        yield


def ours(z, radius=0):
    blur = Ball.of(radius, 90).symmetric_hull
    return contour._Complex(Ball.of(z.real, 90) + blur, Ball.of(z.imag, 90) + blur)


def gamma_moments(drift, rho, scale):
    """With one factor, ψ is the transform of a gamma density, and w^m takes its derivatives."""
    x = rho - drift / scale
    density, slope = oracle.gamma_pdf(rho, x), oracle.ball((rho - 1) / x - 1)
    bend, scale = oracle.ball((rho - 1) / x**2), oracle.ball(scale)
    return density / scale, -density * slope / scale**2, density * (slope**2 - bend) / scale**3


@pytest.mark.parametrize("short_steps", [False, True])
@pytest.mark.parametrize(("root", "stretch"), [(40, 1), (10**6, mpq(1, 8)), (90, 3)])
def test_contour_moments_enclose_those_of_a_gamma_density(monkeypatch, root, stretch, short_steps):
    if short_steps:  # Then the path ends as soon as the bound on its rest allows.
        monkeypatch.setattr(contour, "_step_length", lambda *_: int(128 / stretch) / 256)
    rng, rho, scale = random.Random(root), mpq(root**2), mpq(stretch) / root
    for prec in (1, 9, 30):
        drift = mpq(rng.randint(-20, 20), 10) * stretch
        moments = contour_moments(Ball.of(drift, 200), [Factor(rho, Ball.of(-scale, 200))], prec)
        assert all(map(oracle.holds, moments, gamma_moments(drift, rho, scale)))
        assert moments[0].accuracy > min(prec, 15) - 9


def test_contour_moments_are_enclosed_over_a_wide_drift():
    rho, scale, drift = mpq(1600), mpq(1, 40), Ball.of(mpq(1, 2), 200)
    drift += drift.scaled(-85).symmetric_hull
    moments = contour_moments(drift, [Factor(rho, Ball.of(-scale, 200))], 100)
    for member in oracle.members(drift):
        assert all(map(oracle.holds, moments, gamma_moments(member, rho, scale)))


def log_psi(drift, factors, w):
    return drift * w + sum(rho * (kappa * w - (1 + kappa * w).log()) for rho, kappa in factors)


def test_a_contour_step_encloses_the_integrands_ratio_or_is_undecided():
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
def test_a_contour_step_encloses_its_three_integrals(drift, bits):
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
def test_a_contour_series_is_within_its_bound_where_its_roundings_grow_most(a, c, turn):
    assert_within_its_bound(a * turn, c * turn, -0.4375)


@pytest.mark.slow
def test_a_contour_series_that_falls_before_it_rises_is_within_its_bound():
    assert_within_its_bound(-481, 3001, -0.484375)


def assert_within_its_bound(a, c, r):
    reals, imags, error, width = contour._series(ours(a), [(ours(c), ours(r))], 10)
    with oracle.precision(3 * width):
        truth = (acb(a) + acb(c) * (r - arb(r).log1p()) / r**2).exp() * 2**width
        assert abs(acb(int(sum(reals)), int(sum(imags))) - truth) < int(error)


def test_complex_balls_keep_the_radius_of_each_part():
    z = contour._Complex(Ball.of(3, 30), Ball.of(-4, 30))
    doubled = z.scaled(Ball.of(1, 30) + Ball.of(1, 30).symmetric_hull)
    assert all(map(oracle.holds, (*doubled, z.modulus_bound), map(arb, (6, -8, 5))))
    wide = contour._Complex(z.real.symmetric_hull, z.imag.symmetric_hull)
    assert all(contour._modulus(each, 4) >= 5 * 16 for each in (z, wide))


def test_a_contour_whose_first_factor_cannot_bound_the_remainder_is_undecided():
    with pytest.raises(Undecided):
        contour_moments(Ball.of(0, 200), [Factor(mpq(9), Ball.of(mpq(-1, 3), 200))], 100)


def on_either_part(z):
    """The most that a unit in each part of a number, times z, adds to one part."""
    return abs(z.real) + abs(z.imag)


def worst_case(a, pairs, radius, count, width):
    """The most units by which `count` terms can miss T(1) or an integral of y^m T(y).

    The terms obey (k + 1) t_(k+1) = a t_k + Σ u_k, where u_(k+1) = c t_k − r u_k for each pair.
    Each part of each t and u may be a unit out, and each part of each constant by the radius.
    """
    length, logs = ctx.cap, [0, acb(a)]
    powers = [(acb(c), acb(r)) for c, r in pairs]
    for k in range(2, length):
        logs.append(sum(c for c, _ in powers) / k)
        powers = [(-c * r, r) for c, r in powers]
    series = acb_series(logs).exp().coeffs()
    terms = [*map(complex, series[:count]), *[0] * count]
    carried = [[0] * len(pairs)]
    for t in terms[:count]:
        carried.append([c * t - r * u for (c, r), u in zip(pairs, carried[-1], strict=True)])

    def total(weight):
        # Backwards from the cut: what a unit in t_k, in each u_k and in each constant adds.
        of_t, of_u, roundings = 0, [0] * len(pairs), 0
        of_a, of_c, of_r = 0, [0] * len(pairs), [0] * len(pairs)
        for k in reversed(range(count)):
            roundings += sum(map(on_either_part, (of_t, *of_u)))
            through = of_t / (k + 1)
            of_a += through * terms[k]
            of_t = weight(k) + through * a
            for j, (c, r) in enumerate(pairs):
                of_t += of_u[j] * c
                of_c[j] += of_u[j] * terms[k]
                of_r[j] -= of_u[j] * carried[k][j]
                of_u[j] = through - r * of_u[j]
        left_out = sum(t * weight(k) for k, t in enumerate(series[count:], count))
        constants = arb(radius) * sum(map(on_either_part, (of_a, *of_c, *of_r)))
        return (roundings + (constants + abs(left_out)) * 2**width).upper()

    return max(total(lambda k, m=m: 1 / (k + m) if m else 1) for m in range(4))


def assert_covers_the_worst_case(monkeypatch, a, pairs, radius, bits):
    given = [(ours(c, radius), ours(r, radius)) for c, r in pairs]
    reals, _, error, width = contour._series(ours(a, radius), given, bits)
    monkeypatch.setattr(ctx, "cap", 2 * len(reals) + 40)
    with oracle.precision(2 * width + 60):
        assert worst_case(a, pairs, radius, len(reals), width) <= int(error), (a, pairs, bits)


@pytest.mark.parametrize("turn", [1, 1j, -1])
@pytest.mark.parametrize("bits", [1, 150])
@pytest.mark.parametrize(
    ("a", "c", "radius"),
    [(40, 0, 0), (0, 9, 0), (0.875, 0, 0), (0.875, 0.875, 0), (0, 2**-23, 0), (3, 2, 2**-20)],
)
def test_a_contour_series_error_bound_covers_its_worst_case(monkeypatch, a, c, radius, bits, turn):
    assert_covers_the_worst_case(monkeypatch, a * turn, [(c * turn, -0.484375)], radius, bits)


@pytest.mark.slow
@pytest.mark.parametrize("a", [0.5, 0.625, 0.75, 0.875, 0.875j])
def test_a_contour_series_error_bound_covers_many_roundings_that_hardly_grow(monkeypatch, a):
    assert_covers_the_worst_case(monkeypatch, a, [(0, 0)], 0, 3000)


@pytest.mark.slow
def test_a_contour_series_error_bound_covers_a_wide_random_search(monkeypatch):
    rng = random.Random(6)

    def constant(*sizes):
        """So short that fixed point holds it exactly."""
        angle = rng.choice([0, 0, math.pi, math.pi / 2, rng.uniform(0, 2 * math.pi)])
        z = cmath.rect(rng.choice(sizes), angle) * 2**26
        return complex(round(z.real), round(z.imag)) / 2**26

    def term():
        return constant(0, 0.96, 2 ** rng.uniform(-26, 0), 2 ** rng.uniform(-26, 0), most)

    for _ in range(1000):
        most = 2 ** rng.uniform(-3, 4.5)
        pairs = [(term(), constant(0, 0.1, 0.49, 0.49)) for _ in range(rng.choice([1, 1, 2, 3]))]
        radius, bits = rng.choice([0, 0, 0, 2**-24]), rng.choice([1, 1, 12, 60, 200])
        assert_covers_the_worst_case(monkeypatch, term(), pairs, radius, bits)


def test_a_contour_step_allows_for_rounding_in_the_division_of_each_term(monkeypatch):
    terms = [mpz(-1)] * 30
    monkeypatch.setattr(contour, "_series", lambda *_: (terms, terms, mpz(0), 20))
    _, *areas = contour._step(Ball.of(0, 20), [], 0, 1, 20)
    for m, area in enumerate(areas, 1):
        assert oracle.holds(area.real, -sum(arb(1) / (k + m) for k in range(30)) / 2**20)


def test_a_constant_in_fixed_point_is_within_its_error():
    for man in (-257, -1, 255):
        part = Ball(mpz(man), mpz(255), -8, 20)
        real, imag, error = contour._fixed(contour._Complex(part, part), 0)
        assert all(abs(x - real) + abs(x - imag) <= error for x in oracle.members(part))


def beyond(rho, scale, start, power):
    """∫ |w^power ψ(w)| straight up from the path, over |ψ| there, by the trapezium rule in ln t.

    It is for one factor, as any other would only make it smaller.
    """
    foot, total = start * complex(DIRECTION), 0
    for k in range(-100, 40):
        t = math.exp(k / 4) / (scale * math.sqrt(rho))
        w = foot + 1j * t
        total += abs(w) ** power * abs((1 - scale * foot) / (1 - scale * w)) ** rho * t / 4
    return total


def assert_covers_what_lies_beyond(monkeypatch, rho, scale, start):
    """The path is one step, which adds nothing and ends so low that it is the last."""
    monkeypatch.setattr(contour, "_step_length", lambda *_: start)
    monkeypatch.setattr(contour, "_step", lambda *_: [ours(2.0**-200), *[ours(0)] * 3])
    moments = contour_moments(Ball.of(0, 60), [Factor(mpq(rho), Ball.of(-scale, 60))], 30)
    for power, moment in enumerate(moments):
        truth = beyond(rho, scale, start, power) / math.pi
        assert truth <= oracle.radius(moment) * 2**200, (rho, scale, start)


@pytest.mark.parametrize("rho", [contour.POWER_PER_BIT, 10**4])
@pytest.mark.parametrize("deviation", [0.01, 1, 1000])
@pytest.mark.parametrize("share", [1e-6, 0.1, 1.2])
def test_contour_moments_cover_the_remainder_beyond_the_path(monkeypatch, rho, deviation, share):
    far = deviation * math.sqrt(rho)
    assert_covers_what_lies_beyond(monkeypatch, rho, 1 / far, share * far)


@pytest.mark.slow
def test_contour_moments_cover_the_remainder_in_a_wide_random_search(monkeypatch):
    rng = random.Random(7)
    for _ in range(1000):
        rho = int(contour.POWER_PER_BIT * 10 ** rng.choice([0, rng.uniform(0, 6)]))
        far = 10 ** rng.uniform(-2, 4) * math.sqrt(rho)
        assert_covers_what_lies_beyond(monkeypatch, rho, 1 / far, far * 10 ** rng.uniform(-5, 0.4))
