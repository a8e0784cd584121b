"""Asked for few bits from a poor guess, the solvers stop while their balls are still wide."""

import random
from contextlib import suppress
from types import SimpleNamespace

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.gamma import Point
from refbelts._numerics.normal import normal_pdf
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.quantile import NewtonBox, quantile
from refbelts._posteriors.shortest import _around_mode, shortest
from tests.support import oracle

CASES = {
    "no counts": (Poisson, oracle.Poisson, 0, mpq(3)),
    "one count": (Poisson, oracle.Poisson, 1, mpq(0)),
    "an excess": (Poisson, oracle.Poisson, 6, mpq(7, 3)),
    "a deficit": (Gaussian, oracle.Gaussian, mpq(-3)),
    # At 90%, x₀ is 1.33518.
    "just under x0": (Gaussian, oracle.Gaussian, mpq(1335, 1000)),
    "just over x0": (Gaussian, oracle.Gaussian, mpq(1336, 1000)),
    "far over x0": (Gaussian, oracle.Gaussian, mpq(9)),
}
TAILS = [mpq(1, 10), mpq(4, 5), mpq(1, 10**5)]


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(250):
        yield


def true_ends(model, tail, lower, upper):
    """Polish a start by Newton's method in Arb, until the defining equations hold."""
    lower, upper, tail = arb(float(lower)), arb(float(upper)), oracle.ball(tail)
    for _ in range(8):
        left, right = model.pdf(lower), model.pdf(upper)
        missing, passed = 1 - model.sf(lower) + model.sf(upper) - tail, arb(0)
        if not lower.is_zero():
            rise, fall = model.dlogpdf(lower), model.dlogpdf(upper)
            passed = (right - left + fall * missing) / (rise - fall)
            lower = (lower + passed / left).mid()
        upper = (upper + (passed + missing) / right).mid()
        if abs(missing) + abs(passed) < 1e-50:
            return lower, upper
    raise AssertionError("no root")


def misled(rng, make, inputs, ends):
    """A posterior that guesses badly, and may be vague or have no guard bits."""
    vague, guard = rng.choice([None, None, rng.randint(8, 24)]), rng.choice([12, 60, 60])
    part = rng.choice(["pdf", "cdf", "sf", "slope"])
    scatter = 2 ** -rng.uniform(1, 12)
    guess = [float(end) * (1 + scatter * rng.uniform(-1, 1)) for end in ends]
    if rng.random() < 0.3:
        right = rng.randrange(2)
        guess[right] = float(ends[right])
    elif rng.random() < 0.3:
        guess[0] = rng.choice([0, 0.002, guess[1] / 2, guess[1] * 1.5])

    def blur(name, x):
        return (
            oracle.blurred(rng, x, vague if name != "slope" else 3) if vague and name == part else x
        )

    class Misled(make):
        def guard_bits(self, tail_bits=0):
            return guard

        def guess_quantile(self, level):
            return guess[1]

        def guess_shortest(self, level):
            return guess

        def dlogpdf(self, theta):
            return blur("slope", super().dlogpdf(theta))

        def evaluate(self, theta):
            return Point(*map(blur, Point._fields, super().evaluate(theta)))

        def location_and_scale(self, prec):
            raise Undecided  # A search would replace the poor guess by a good one.

    return Misled(*inputs)


@pytest.mark.parametrize("name", CASES)
def test_a_quantile_is_enclosed_despite_poor_guesses_and_wide_balls(name):
    make, truth, *inputs = CASES[name]
    rng, decided = random.Random(name), 0
    for tail in TAILS:
        level = Level(tail)
        ends = true_ends(truth(*inputs), tail, 0, quantile(make(*inputs), level, 40))
        for _ in range(12):
            with suppress(Undecided):
                posterior = misled(rng, make, inputs, ends)
                assert oracle.holds(quantile(posterior, level, rng.randint(1, 16)), ends[1])
                decided += 1
    assert decided > 12


@pytest.mark.parametrize("name", CASES)
def test_both_shortest_ends_are_enclosed_despite_poor_guesses_and_wide_balls(name):
    make, truth, *inputs = CASES[name]
    rng, model, decided = random.Random(name), truth(*inputs), 0
    for tail in TAILS:
        level = Level(tail)
        ends = true_ends(model, tail, *shortest(make(*inputs), level, 40))
        assert ends[0] > 0 or model.pdf(ends[1]) < model.pdf(arb(0))
        for _ in range(16):
            with suppress(Undecided):
                lower, upper = shortest(misled(rng, make, inputs, ends), level, rng.randint(1, 16))
                assert isinstance(lower, Ball) == (ends[0] > 0)
                assert oracle.holds(Ball.of(lower, 99), ends[0])
                assert oracle.holds(upper, ends[1])
                decided += 1
    assert decided > 8


@pytest.mark.parametrize("name", CASES)
def test_a_newton_box_encloses_the_density_and_any_step_that_it_takes(name):
    make, truth, *inputs = CASES[name]
    rng, posterior, model, steps = random.Random(name), make(*inputs), truth(*inputs), 0
    for _ in range(40):
        centre = Ball.of(10 ** rng.uniform(-1, 1), 60)
        rough = oracle.wide(rng, rng.choice([-1, 1]) * 2 ** rng.uniform(-9, 1), 60)
        density = oracle.blurred(rng, posterior.pdf(centre), rng.choice([1, 3, 50, 50]))
        with suppress(Undecided):
            box = NewtonBox(posterior, centre, density, rough)
            for theta in map(oracle.ball, oracle.members(centre + box.radius)):
                assert theta > 0
                assert oracle.holds(box.pdf, model.pdf(theta))
                assert oracle.holds(box.dlogpdf, model.dlogpdf(theta))
            mass = density * oracle.wide(rng, float(rough) * rng.choice([1, -1.8, 2.2, 30]), 60)
            root, _ = box.step(mass, 1)
            here = model.sf(oracle.ball(centre.exact_mid()))
            least, _, most = (here - model.sf(oracle.ball(t)) for t in oracle.members(root))
            assert all(least < oracle.ball(each) < most for each in oracle.members(mass))
            steps += 1
    assert steps > 1


def test_a_solution_refined_from_half_the_precision_is_enclosed():
    with oracle.precision(900):
        assert oracle.holds(quantile(Poisson(0, mpq(3)), Level(mpq(1, 10)), 600), arb(10).log())


@pytest.mark.parametrize("x", ["-5", "0", "1/2", "3"])
@pytest.mark.parametrize(
    "level",
    [Level(mpq(1, 2)), Level(mpq(1, 10)), Level(mpq(1), mpq(2)), Level(mpq(1, 2), mpq(2))],
    ids=range(4),
)
def test_the_tie_breakers_of_gaussian_ends_tell_the_truth(x, level):
    posterior, model = Gaussian(mpq(x)), oracle.Gaussian(mpq(x))
    for level, solve in (  # noqa: B020
        (level, shortest),
        (level, lambda *given: (0, quantile(*given))),
        (level.complement(), lambda *given: (0, quantile(*given))),
    ):
        ends = solve(posterior, level, 40)
        tail = Ball.of(level.tail(240), 240).exact_mid()
        for end, true in zip(ends, true_ends(model, tail, *ends), strict=True):
            assert oracle.holds(Ball.of(end, 99) + Ball.of(1e-45, 9).symmetric_hull, true)
            for anchor in (
                mpq(k, 2) for k in range(-14, 14) if isinstance(end, BallWithTieBreaker)
            ):
                assert end.side(anchor) in (None, 1 if true > oracle.ball(anchor) else -1)


@pytest.mark.parametrize("vague", [False, True])
def test_a_ball_about_the_mode_holds_both_ends_of_a_short_interval(monkeypatch, vague):
    rng, found = random.Random(1), 0
    for x, cl in ((mpq(9), mpq(1, 1000)), (mpq(10**4), mpq(1, 9)), (mpq(10**4), mpq(199, 200))):
        posterior = Gaussian(x)
        if vague:
            monkeypatch.setattr(
                posterior, "mode", lambda p, x=x: oracle.blurred(rng, Ball.of(x, p), 17)
            )
        half = (oracle.ball(cl) * oracle.normal_cdf(x)).erfinv() * arb(2).sqrt()
        if ends := _around_mode(posterior, Level(1 - cl), 4):
            assert oracle.holds(ends, oracle.ball(x) - half)
            assert oracle.holds(ends, oracle.ball(x) + half)
            found += 1
    assert found == 2


def test_a_ball_about_the_mode_is_not_given_if_it_is_wider_than_was_asked():
    assert _around_mode(Gaussian(mpq(9)), Level(mpq(999, 1000)), 20) is None


def test_an_interval_about_a_mode_of_zero_starts_there():
    lower, upper = shortest(Poisson(0, mpq(3)), Level(1 - mpq(1, 10**9)), 8)
    assert lower == 0
    assert oracle.holds(upper, -(1 - arb(10) ** -9).log())


def test_a_short_interval_about_a_positive_mode_does_not_start_at_zero():
    for end in shortest(Gaussian(mpq(9)), Level(1 - mpq(1, 10**9)), 8):
        assert oracle.holds(Ball.of(end, 60), arb(9))


def test_a_ball_about_a_narrow_peak_is_not_given_unless_it_holds_enough_mass():
    def pdf(theta):
        # A normal density of mean 1 and σ = 10^−9, whose interval reaches out to 5.7σ.
        far = Ball.of(theta - 1, 99).symmetric_hull.high * 10**9
        return normal_pdf(far).hull(normal_pdf(far * 0)) * 10**9

    narrow = SimpleNamespace(guard_bits=lambda: 60, mode=lambda prec: mpq(1), pdf=pdf)
    assert _around_mode(narrow, Level(mpq(1, 10**8)), 4) is None
