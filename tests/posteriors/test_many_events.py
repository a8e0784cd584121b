import random
from fractions import Fraction

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts import EventPosterior, InputError, event_interval, poisson_interval
from refbelts._numerics.ball import Ball
from refbelts._numerics.symmetric import symmetric_recurrence
from refbelts._posteriors.event_expansion import Expansion
from refbelts._posteriors.event_log_density import LogDensity
from refbelts._posteriors.event_mixture import Mixture
from tests.support import oracle
from tests.support.factors import singles

SHAPES = {
    "strong signal": (lambda rng: rng.expovariate(0.2), 300),
    "weak signal": (lambda rng: rng.expovariate(1), 1500),
    "no signal": (lambda rng: rng.random(), "1e6"),
    "a few stand out": (lambda rng: 1e9 if rng.random() < 0.003 else rng.random() / 100, 1500),
    "many decades": (lambda rng: 10 ** rng.uniform(-30, 30), 7),
}


def sample(shape, count=1500):
    draw, b = SHAPES[shape]
    rng = random.Random(shape)
    return [draw(rng) for _ in range(count)], b


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("tail", ["0.1", pytest.param("1e-40", marks=pytest.mark.slow)])
def test_intervals_agree_with_arb(shape, tail):
    ratios, b = sample(shape)
    interval = event_interval(ratios, b, alpha=tail, digits=30)
    with oracle.precision(600):
        oracle.assert_shortest(oracle.Events(ratios, b), interval, oracle.ball(tail))


@pytest.mark.parametrize("shape", SHAPES)
def test_far_tails_keep_every_digit(shape):
    ratios, b = sample(shape, 400)
    posterior = EventPosterior(ratios, b)
    with oracle.precision(9000):
        model = oracle.Events(ratios, b)
        for theta in (Fraction(1, 10**5), Fraction(61, 3), 5000):
            at = oracle.ball(theta)
            assert oracle.is_rounded(posterior.sf(theta), model.sf(at), 20)
            assert oracle.is_rounded(posterior.cdf(theta), 1 - model.sf(at), 20)
            assert oracle.is_rounded(
                posterior.pdf(theta), model.height(at) / model.summed(arb(0)), 20
            )


@pytest.mark.parametrize("shape", SHAPES)
def test_the_mixture_and_the_expansion_agree(shape):
    ratios, b = sample(shape, 60)
    shifts = [mpq(b) / mpq(r) for r in ratios]
    log_density = LogDensity(singles(shifts))
    theta = Ball.of(mpq(log_density.mode + log_density.width) + mpq(1, 7), 150)
    slow, fast = (
        Mixture(
            symmetric_recurrence([Ball.of(c, 150) for c in shifts], Ball.of(1, 150))[::-1], 150
        ),
        Expansion(singles(shifts), log_density, 150),
    )
    pairs = zip(
        (*slow.evaluate(theta), slow.dlogpdf(theta)),
        (*fast.evaluate(theta), fast.dlogpdf(theta)),
        strict=True,
    )
    for first, second in pairs:
        assert (first - second).sign == 0
        assert min(first.accuracy, second.accuracy) > 125


def test_ten_thousand_equal_ratios_give_the_poisson_interval():
    assert str(event_interval([2] * 10_000, 19_500)) == str(poisson_interval(10_000, 9_750))


def test_limits_are_refused_before_any_work():
    with pytest.raises(InputError, match="at most 1000000"):
        event_interval(range(10**9), 1)
    with pytest.raises(InputError, match="digits = 5000 is past the limit"):
        event_interval([1] * 2000, 1, digits=5000)
    with pytest.raises(InputError, match=r"the level = .* is past the limit"):
        event_interval([1] * 2000, 1, alpha="1e-900")
