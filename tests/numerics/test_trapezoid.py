"""The trapezoidal rule holds Arb's integrals, at so few bits that a missing error term shows."""

import random
from contextlib import suppress
from itertools import product

import pytest
from flint import acb, arb
from gmpy2 import mpq

from refbelts._numerics import trapezoid
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.contour import Factor
from refbelts._numerics.trapezoid import trapezoid_moments
from tests.support import oracle

#: A drift, and each factor's ρ and κ.
INTEGRANDS = {
    "normal": (0.5, [(2000, -1 / 64), (1, 0.25)]),
    "pole-on-the-right": (-1, [(10**6, -1 / 2048), (mpq(1111, 3), 1 / 32), (1, -0.25)]),
    "power-law": (0.25, [(10**4, -1 / 2048), (mpq(409, 9), 0.125), (1, 0.25)]),
}


def moments(drift, factors, prec):
    return trapezoid_moments(
        Ball.of(drift, 300), [Factor(mpq(rho), Ball.of(k, 300)) for rho, k in factors], prec
    )


@pytest.mark.parametrize("name", INTEGRANDS)
def test_each_moment_holds_arbs_integral_and_is_sharp(name):
    drift, factors = INTEGRANDS[name]

    def integrand(power):
        def at(t, analytic):
            w = acb(0, 1) * t
            logs = (oracle.ball(mpq(r)) * (k * w - (1 + k * w).log(analytic)) for r, k in factors)
            return w**power * (drift * w + sum(logs)).exp()

        return at

    with oracle.precision(100):
        # Past t = 200 each integrand is below 1e-55.
        truths = [acb.integral(integrand(m), 0, 200).real / arb.pi() for m in range(3)]
        for prec in (24, 40, 70):
            for ours, truth in zip(moments(drift, factors, prec), truths, strict=True):
                assert oracle.holds(ours, truth)
                assert ours.error.magnitude < 4 - prec


def test_an_integrand_that_falls_slowly_is_left_to_taylor_steps():
    assert moments(0.5, [(10**4, -1e-3), (5, 0.4), (1, 0.25)], 70) is None


def psi(drift, factors, w):
    logs = (oracle.ball(mpq(r)) * (k * w - (1 + k * w).log()) for r, k in factors)
    return (drift * w + sum(logs)).exp()


def on_a_grid(monkeypatch, step, strip, nodes):
    monkeypatch.setattr(trapezoid, "_step_and_strip", lambda *_: (step, strip))
    monkeypatch.setattr(trapezoid, "_count_nodes", lambda *_: nodes)


@pytest.mark.parametrize(("rho", "kappa"), [(5, -0.5), (9, -0.25), (64, -0.125), (64, -1)])
def test_any_grid_holds_the_moments_of_a_gamma_density(monkeypatch, rho, kappa):
    """On a coarse or a short grid, aliasing or the tail outweighs every rounding."""
    decided = 0
    for drift, step, share, nodes in product((-1, 0.5), (1 / 16, 1.5), (0.25, 0.875), (2, 12, 40)):
        on_a_grid(monkeypatch, step, share / -kappa, nodes)
        if ours := moments(drift, [(rho, kappa)], 30):
            # ψ is the transform of a gamma density, and w^m takes its derivatives.
            x = arb(rho) + drift / kappa
            density, slope = oracle.gamma_pdf(rho, x) / -kappa, (rho - 1) / x - 1
            truths = 1, slope / kappa, (slope * slope - (rho - 1) / x**2) / kappa**2
            assert all(oracle.holds(a, b * density) for a, b in zip(ours, truths, strict=True))
            decided += 1
    assert decided > 5


@pytest.mark.parametrize(("drift", "kappa"), [(-1, -0.25), (1, -1 / 16), (-20, -0.25), (20, -0.25)])
@pytest.mark.parametrize(
    ("step", "strip", "nodes"), [(2, 0.75, 4), (8, 0.25, 9), (1 / 16, 0.75, 40), (1 / 16, 1, 44)]
)
def test_the_radius_covers_the_proved_bounds_on_aliasing_and_the_tail(
    monkeypatch, drift, kappa, step, strip, nodes
):
    """Both bounds have room to spare, so no integral shows that a part of one is missing."""
    factors, end = [(64, kappa), (mpq(7, 2), 0.75), (1, 0.5)], nodes * step
    on_a_grid(monkeypatch, step, strip, nodes)
    edges = psi(drift, factors, arb(strip)) + psi(drift, factors, arb(-strip))
    aliasing = edges * (1 + strip + 4 / (-kappa * 8)) ** 3 / (2 * arb.pi() * strip / step).expm1()
    tail = abs(psi(drift, factors, acb(0, end))) * end**3
    # A large drift is at the edge of a wide ball.
    blur = Ball.of(drift * 2**-20 if abs(drift) > 1 else 0, 300)
    nearly = drift - blur + blur.symmetric_hull
    for ours in moments(nearly, factors, 80):
        assert oracle.radius(ours) > (aliasing + tail) * (1 - 1e-9)


@pytest.mark.parametrize(
    ("factors", "end"),
    [([(8, -0.5)], 2), ([(6, -0.25), (1, 1)], 4), ([(900, -0.5)], 1), ([(900, -0.5)], 0.75)],
)
def test_a_grid_is_refused_unless_it_ends_past_1_and_falling_faster_than_a_fourth_power(
    monkeypatch, factors, end
):
    on_a_grid(monkeypatch, end / 8, 0.5, 8)
    assert moments(0, factors, 30) is None


def test_the_moments_are_enclosed_over_a_wide_drift():
    exact = moments(0.5, INTEGRANDS["normal"][1], 40)
    wide = oracle.blurred(random.Random(1), Ball.of(0.5, 300), 25)
    for ours, tight in zip(moments(wide, INTEGRANDS["normal"][1], 40), exact, strict=True):
        assert oracle.holds(ours, oracle.ball(tight.exact_mid()))


def test_the_sums_are_enclosed_over_wide_balls():
    rng, decided = random.Random(1), 0
    with oracle.precision(200):
        for _ in range(150):
            rhos = rng.choices([1, 1, mpq(1, 3), mpq(22, 7), 500], k=rng.choice([1, 2, 5]))
            nodes, scale = rng.choice([1, 2, 7]), rng.choice([0.01, 0.3, 40])
            exact = [rng.uniform(-scale, scale) for _ in range(len(rhos) + 1)]
            balls = [Ball.of(x, 200) for x in exact]
            wide = rng.randrange(len(balls))
            balls[wide] = oracle.blurred(rng, balls[wide], rng.choice([1, 12, 20, 150]))
            with suppress(Undecided):
                factors = list(map(Factor, map(mpq, rhos), balls[1:]))
                sums, last = trapezoid._sums(balls[0], factors, nodes, rng.choice([1, 30]))
                pairs = list(zip(rhos, exact[1:], strict=True))
                values = [psi(exact[0], pairs, acb(0, k)) for k in range(nodes + 1)]
                for m, ours in enumerate(sums):
                    truth = sum(1j**m * k**m * z for k, z in enumerate(values)).real - (m == 0) / 2
                    assert oracle.holds(ours, truth)
                assert abs(values[-1]) <= oracle.ball(oracle.members(last)[2])
                decided += 1
    assert decided > 90


@pytest.mark.parametrize("rhos", [[1], [mpq(1, 100)] * 20, [500]], ids=["1", "20", "500"])
@pytest.mark.parametrize(("nodes", "kappa", "blur"), [(1, 0, 0), (7, -900.5, 0), (7, 0.5, 2**-30)])
def test_the_radius_of_the_sums_covers_the_most_that_each_rounding_can_do(
    monkeypatch, rhos, nodes, kappa, blur
):
    oracle.keep_guard_bits(monkeypatch, trapezoid)
    ball = Ball.of(kappa, 99) + Ball.of(blur, 99).symmetric_hull
    sums, last = trapezoid._sums(ball, [Factor(mpq(rho), ball) for rho in rhos], nodes, 40)
    slack = blur * 2**-last.exp

    def units(k):
        # Each part of a log is within 2 units, each ρ within 1, and each product within 1.
        each = sum(rho * (k * slack + 2) + abs(kappa) * k + 1 for rho in rhos)
        return 2 * (k * slack + each) + 6

    for m, ours in enumerate(sums):
        assert ours.rad >= sum(k**m * units(k) for k in range(1, nodes + 1))
    assert last.rad >= 2 * units(nodes)
