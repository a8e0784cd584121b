"""What each posterior tells the solvers holds all over a wide ball, and at few bits."""

import math
import random
from itertools import product

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts import InputError
from refbelts._data.counts import Bin, Counts
from refbelts._data.events import EventList
from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.moments import truncated_moment
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.uncertain import Uncertain
from tests.support import oracle


def events(ratios, b):
    return EventList(exact(ratios), mpq(b)).posterior


def uncertain(n, background, variance):
    return Uncertain(n, NegativeBinomial(*background), variance)


def long_list(count, low, high):
    rng = random.Random(count)
    return [mpq(int(1000 * 10 ** rng.uniform(low, high)) + 1, 1000) for _ in range(count)]


CASES = {
    "no counts": (Poisson, oracle.Poisson, 0, mpq(7, 3)),
    "no background": (Poisson, oracle.Poisson, 4, mpq(0)),
    "a deficit": (Poisson, oracle.Poisson, 2, mpq(31, 3)),
    "n = b": (Poisson, oracle.Poisson, 3, mpq(3)),
    "an excess": (Poisson, oracle.Poisson, 9, mpq(10, 3)),
    "a negative x": (Gaussian, oracle.Gaussian, mpq(-10, 3)),
    "x = 0": (Gaussian, oracle.Gaussian, mpq(0)),
    "a positive x": (Gaussian, oracle.Gaussian, mpq(2, 3)),
    "weak events": (events, oracle.Events, ["1/3", 0, "2/7"], 3),
    "events that sum to b": (events, oracle.Events, ["1/3", "8/3"], 3),
    "strong events": (events, oracle.Events, [5, "1/3", 70, 900], "1/7"),
    "nearly certain events": (events, oracle.Events, [10**9, 10**10], 1),
    "a certain event": (events, oracle.Events, [math.inf, "1/3"], 2),
    "only certain events": (events, oracle.Events, [math.inf, 0, math.inf], 2),
    "only ratios of 0": (events, oracle.Events, [0, 0], 2),
    "events with no background": (events, oracle.Events, [2, 5], 0),
    "uncertain background": (uncertain, oracle.Uncertain, 9, ["10/3", "1/2"], "0"),
    "uncertain, with a deficit": (uncertain, oracle.Uncertain, 2, [9, "1/2"], "0"),
    "uncertain, not log-concave": (uncertain, oracle.Uncertain, 30, ["1/5", 900], "0"),
    "uncertain efficiency": (uncertain, oracle.Uncertain, 12, ["7/3", 0], "1/4"),
    "uncertain, no background": (uncertain, oracle.Uncertain, 3, [0, 0], "1/5"),
    "uncertain, no counts": (uncertain, oracle.Uncertain, 0, [1, 2], "1/5"),
    "uncertain in both": (uncertain, oracle.Uncertain, 1, ["5/3", 1], "2/7"),
    "many weak events": (events, oracle.Events, long_list(45, -2, 0), 40),
    "many strong events": (events, oracle.Events, long_list(90, 0, 2), "1/3"),
}


@pytest.fixture(params=CASES)
def pair(request):
    ours, truth, *inputs = CASES[request.param]
    with oracle.precision(900):
        yield ours(*map(exact, inputs)), truth(*map(exact, inputs))


def exact(value):
    if isinstance(value, list):
        return [each if each == math.inf else mpq(each) for each in value]
    return mpq(value) if isinstance(value, str) else value


def test_a_posteriors_pdf_dlogpdf_cdf_and_sf_enclose_arbs_values(pair, request):
    posterior, model = pair
    rng = random.Random(1)

    centre, width = map(float, posterior.location_and_scale(53))
    places = [width / 500, centre / 3 + width / 3, centre + width / 50, centre + 9 * width]
    # The expansion for many events does not work below about 50 bits, and is never asked to.
    for prec in (56,) if "many" in request.node.name else (24, 56):
        balls = [Ball.of(place, prec) for place in places]
        balls = [
            x + x.scaled(-rng.choice(bits)).symmetric_hull
            for x in balls
            for bits in ([3, 6], [14, 20])
        ]
        assert sum(oracle.assert_describes(posterior, model, x) for x in balls) >= 6 * (prec > 24)


@pytest.mark.parametrize(
    ("n", "background", "variance"),
    [(30, ["1e-4", 900], 0), (1, ["1/9", 0], "9/10"), (6, [1, 1], 0), (9, [1, "1/3"], "4/5")],
)
def test_an_uncertain_posteriors_dlogpdf_is_enclosed_over_the_widest_balls(n, background, variance):
    given = n, exact(background), mpq(variance)
    posterior, decided = uncertain(*given), 0
    with oracle.precision(200):
        model = oracle.Uncertain(*given)
        for share, theta in product(
            (1 / 300, 1 / 20, 3 / 8, 7 / 8), (0.125, 0.5, 1, 2, 4, 6, 8, 64)
        ):
            x = Ball.of(theta, 50) + Ball.of(theta * share, 50).symmetric_hull
            decided += oracle.assert_encloses(posterior.dlogpdf, model.dlogpdf, x)
    assert decided > 7


@pytest.mark.parametrize(
    ("background", "variance", "proved"),
    [
        (["1/9", 3], 0, lambda theta, r: 9 / theta),
        ([1, "1/3"], "1/5", lambda theta, r: (1 + 2 * r) / theta),
        ([1, "1/3"], 0, lambda theta, r: r / 9),
    ],
    ids=["not log-concave", "uncertain efficiency", "known efficiency"],
)
def test_the_radius_of_the_mean_signal_covers_the_proved_bound_on_its_slope(
    background, variance, proved
):
    """The bounds on |d ln r/dθ| have room to spare, so no value shows that a part is missing."""
    posterior = uncertain(9, exact(background), mpq(variance))
    for theta in (0.125, 4, 64):
        x = Ball.of(theta, 80) + Ball.of(theta / 256, 80).symmetric_hull
        ours = posterior._mean_signal_over_theta(x)
        r = float(ours)
        change = theta / 256 * proved(theta * 255 / 256, r)
        assert oracle.radius(ours) > 2 * r * change * (1 - 1e-9)


@pytest.mark.parametrize(
    ("n", "background", "variance"), [(0, [1, 1], 0), (3, [0, 0], "1/5"), (9, [1, "1/3"], 0)]
)
def test_the_cdf_near_zero_is_enclosed_from_the_density_at_both_ends(n, background, variance):
    given, rng = (n, exact(background), mpq(variance)), random.Random(1)
    posterior = uncertain(*given)
    with oracle.precision(200):
        model = oracle.Uncertain(*given)
        for theta, bits in product((2**-30, 2**-9, 0.5), (4, 4, 4, 50)):
            x = Ball.of(theta, 60)
            ours = posterior._cdf_near_zero(x, oracle.blurred(rng, posterior.pdf(x), bits))
            assert oracle.holds(ours, 1 - model.sf(arb(theta)))


def test_a_quantiles_tie_breaker_tells_the_truth():
    # With no counts and a variance of 1/2, the tail is 1/(1 + θ/2), which is 1/10 at θ = 18.
    posterior, level = uncertain(0, (mpq(1), mpq(0)), mpq(1, 2)), Level(mpq(1, 10))
    near = oracle.blurred(random.Random(1), Ball.of(18, 40), 9)
    marked = posterior.quantile_with_tie_breaker(level, near)
    assert oracle.holds(marked, arb(18))
    assert [marked.side(mpq(t)) for t in (17, 18, 19)] == [1, 0, -1]
    assert posterior.quantile_with_tie_breaker(Level(mpq(1), mpq(2)), near).side(mpq(18)) is None
    assert (
        uncertain(0, (mpq(1), mpq(0)), mpq(2, 3))
        .quantile_with_tie_breaker(level, near)
        .side(mpq(18))
        is None
    )
    known = uncertain(0, (mpq(1), mpq(1)), mpq(0))
    assert oracle.holds(known.quantile_with_tie_breaker(level, near), arb(18))


def test_the_mode_and_the_density_at_zero_enclose_arbs_values(pair):
    posterior, model = pair
    mode = posterior.mode(50)
    assert posterior.peaks_at_zero == (not isinstance(mode, Ball) and mode == 0)
    low, _, high = map(oracle.ball, oracle.members(Ball.of(mode, 60)))
    assert posterior.peaks_at_zero or not model.dlogpdf(low) < 0
    assert not model.dlogpdf(high) > 0
    assert oracle.holds(posterior.pdf(Ball.of(0, 30)), model.pdf(arb(0)))
    for theta in (mpq(0), mpq(7, 3)):
        if point := posterior.exact_pdf_and_sf(theta):
            assert model.pdf(oracle.ball(theta)).overlaps(oracle.ball(point[0]))
            assert model.sf(oracle.ball(theta)).overlaps(oracle.ball(point[1]))
    if isinstance(mode, BallWithTieBreaker):
        assert [mode.side(t) for t in oracle.members(mode)[::2]] == [1, -1]


def test_a_posteriors_mean_and_std_enclose_arbs_values(pair):
    posterior, model = pair
    mean, square = model.moments()
    for which, truth in (("mean", mean), ("std", (square - mean * mean).sqrt())):
        ours = posterior.moment(which, 30)
        assert oracle.holds(ours, truth)
        low, _, high = oracle.members(ours + Ball.of(1e-9, 9).symmetric_hull)
        # A short decimal may be the constant that the moment differs from by a tiny amount.
        for t in (low, high, *(mpq(round(low * k), k) for k in (1, 3))):
            side = 1 if truth > oracle.ball(t) else -1 if truth < oracle.ball(t) else 0
            assert t <= 0 or ours.side(t) in (side, None)


def test_a_moments_tie_breaker_gives_the_sign_of_its_terms_in_w_or_none(monkeypatch):
    def side(posterior, candidate, linear, square):
        polynomial = mpq(2), mpq(linear), mpq(square)
        return truncated_moment(posterior, "mean", 20, polynomial).side(mpq(candidate))

    # The density at 0 is √(2/π) = 0.797884560802865355879892...
    half_normal, nearly = Gaussian(mpq(0)), "0.7978845608028653558798921"
    assert [side(half_normal, 2, linear, -1) for linear in (1, "1/2", nearly)] == [1, -1, None]
    assert [side(half_normal, candidate, 0, 0) for candidate in (1, 2, 3)] == [1, 0, -1]
    monkeypatch.setattr(Poisson, "exact_pdf_and_sf", lambda *_: None)
    assert [side(Poisson(3, mpq(0)), candidate, 5, 5) for candidate in (1, 2, 3)] == [1, 0, -1]


@pytest.mark.parametrize(("which", "limit"), [("mean", mpq(1, 2)), ("std", mpq(1, 3))])
def test_the_moments_of_a_heavy_tail_exist_only_below_a_limit(which, limit):
    assert uncertain(3, (mpq(1), mpq(0)), limit - mpq(1, 99)).moment(which, 30).sign > 0
    for variance in (limit, limit + mpq(1, 9)):
        name = {"mean": "mean", "std": "standard deviation"}[which]
        with pytest.raises(InputError, match=f"has no {name}, .*1/√{1 / limit}"):
            uncertain(3, (mpq(1), mpq(0)), variance).moment(which, 30)


@pytest.mark.parametrize("side", [-1, 0, 1])
@pytest.mark.parametrize("gap", [mpq(1, 2**64), mpq(1, 10**40), mpq(1, 100)], ids=range(3))
def test_a_near_tie_of_the_mode_is_settled_exactly(side, gap):
    for count in (3, 4, 7):
        assert events([1] * count, count + side * gap).peaks_at_zero == (side >= 0)
        assert events([1] * count, 1).mode(40).side(count - 1 + side * gap) == -side


def test_a_count_is_one_bin_with_the_whole_signal_and_a_known_background():
    assert Counts.known(4, mpq(7, 3)).bins == (Bin(4, signal=1, background=mpq(7, 3), scale=0),)
