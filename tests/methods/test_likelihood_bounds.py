"""The profile likelihood of several bins, and asymptotic CLs, hold Arb's values at few bits."""

import random
from contextlib import suppress

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._data.counts import Bin, Counts
from refbelts._inputs.level import Level
from refbelts._methods import asymptotic_cls
from refbelts._methods.likelihood import Likelihood
from refbelts._methods.profile import bounded
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.rounding import BallWithTieBreaker
from tests.support import oracle

#: Each bin's count, share of the signal, background and scale.
CASES = {
    "no counts": ["0 1/3 2 0", "0 2/3 1 1/2"],
    "no counts or background": ["0 1/3 0 0", "0 2/3 0 1/2"],
    "one bin": ["9 1 10/3 0"],
    "one bin, with a deficit": ["1 1 7 0"],
    "one bin, with no background": ["3 1 0 0"],
    "a deficit": ["1 1/3 7/3 0", "2 2/3 9 1/2"],
    "an excess": ["12 1/4 7/3 2/3", "5 1/2 1/3 0", "0 1/4 2 3"],
    "a slight excess": ["4 1/4 3 2/3", "3 3/4 3 0"],
    "no background": ["3 1/5 0 0", "1 4/5 6 1/7"],
    "no side counts": ["7 5/6 0 1/3", "1 1/6 0 9"],
}


@pytest.fixture(params=CASES)
def bins(request):
    with oracle.precision(200):
        yield [Bin(*map(mpq, each.split())) for each in CASES[request.param]]


def profile(bins, theta):
    """H and its derivative, from the likelihood of the main and the side counts."""
    value, slope = oracle.ball(theta), arb(1)
    for n, s, beta, scale in (map(oracle.ball, each) for each in bins if each.n):
        signal = s * oracle.ball(theta)
        if scale > 0:
            m, k = beta / scale, 1 + 1 / scale
            linear = n + m - k * signal
            if m > 0:
                beta = (linear + (linear * linear + 4 * k * m * signal).sqrt()) / (2 * k)
                value -= m * beta.log()
            else:
                beta = (linear / k).max(0)
            value += k * beta
        value -= n * (signal + beta).log()
        slope -= s * n / (signal + beta)
    return value, slope


def best_fit(bins):
    """θ̂ to 70 bits, by bisection. H is then its least value to twice as many."""
    low, high = mpq(0), mpq(32)
    for _ in range(75):
        middle = (low + high) / 2
        low, high = (low, middle) if profile(bins, middle)[1] > 0 else (middle, high)
    return low


def rise(bins):
    """H(θ) − H(θ̂), and θ̂."""
    best = best_fit(bins)
    least = profile(bins, best)[0]
    return lambda theta: profile(bins, theta)[0] - least, best


def outer_ends(value):
    return oracle.members(Ball.of(value, 150) + Ball.of(1e-30, 9).symmetric_hull)[::2]


def test_the_profile_and_its_signed_root_are_enclosed_over_a_wide_ball(bins):
    rng, (above, best), decided = random.Random(1), rise(bins), 0

    def truth(theta):
        root = (2 * above(theta)).nonnegative_part().sqrt() * (1 if theta > best else -1)
        return *profile(bins, theta), profile(bins, theta)[1], root

    for prec in (8, 30):
        ours = Likelihood(bins, prec)
        for place in (0.01, 0.7, float(best) * 0.999 + 1e-5, 3, 9, 400):
            decided += oracle.assert_encloses(
                lambda x, ours=ours: (
                    *ours.evaluate(x),
                    ours.derivatives(x)[0],
                    ours.signed_root(x)[0],
                ),
                truth,
                oracle.blurred(rng, Ball.of(place, prec), rng.choice([3, 7, 30])),
            )
    assert decided > 5


def test_the_minimum_is_enclosed_however_poor_the_search_for_it(bins):
    least = profile(bins, best_fit(bins))[0]
    for guess in (0, 0.001, 0.5, 3, 30, 1000):
        ours = Likelihood(bins, 60)
        ours.best = Ball.of(guess, 60)
        if guess or all(each.background or each.scale or not each.n for each in bins):
            assert oracle.holds(ours.minimum, least)


def test_the_minimum_is_not_taken_to_be_at_zero_while_the_slope_there_has_no_known_sign():
    bins = [Bin(mpq(9), mpq(1), mpq(3), mpq(0))]
    ours = Likelihood(bins, 60)
    ours.best = Ball.of(0, 60)
    value, slope = ours.evaluate(ours.best)
    ours._at_best = value, slope.symmetric_hull
    assert oracle.holds(ours.minimum, profile(bins, 6)[0])


@pytest.mark.parametrize("signal", [0.01, 2, 900])
@pytest.mark.parametrize("side_count", [0, 1, 40])
def test_the_best_background_is_enclosed_over_a_wide_ball(signal, side_count):
    [term] = Likelihood([Bin(mpq(9), mpq(1), mpq(side_count, 2), mpq(1, 2))], 40)._terms

    def truth(mean):
        # The larger root of 9/(mean + β) + side_count/β = 3.
        linear = oracle.ball(9 + side_count - 3 * mean)
        return (linear + (linear * linear + 12 * side_count * oracle.ball(mean)).sqrt()) / 6

    with oracle.precision(200):
        wide = oracle.blurred(random.Random(1), Ball.of(signal, 40), 9)
        assert oracle.assert_encloses(term.background, truth, wide)


@pytest.mark.parametrize("prec", [14, 40])
def test_the_profile_passes_the_rise_within_each_end(bins, prec):
    rng, (above, best), decided = random.Random(2), rise(bins), 0
    for size in (mpq(1, 9), mpq(4, 3), mpq(25, 2)):
        ours, blurred = Likelihood(bins, prec), oracle.blurred(rng, Ball.of(size, prec), 9)
        with suppress(Undecided):
            inner, outer = outer_ends(ours.upper(blurred))
            assert outer > best
            assert above(max(inner, best)) < oracle.ball(size) < above(outer)
            if isinstance(lower := ours.lower(blurred), Ball):
                outer, inner = outer_ends(lower)
                assert outer < best
                assert above(min(inner, best)) < oracle.ball(size) < above(outer)
            else:
                assert lower == 0
                assert above(0) < oracle.ball(size)
            decided += 1
    assert decided == 3 or prec < 40


def test_the_bounded_interval_of_several_bins_ends_where_the_profile_rises_by_half_z_squared(bins):
    # A bin with no count and no signal changes nothing, and makes one bin several.
    above, best = rise(bins)
    observed = Counts((*bins, Bin(mpq(0), mpq(0), mpq(1), mpq(0))))
    lower, upper = bounded(observed, Level(mpq(1), mpq(3, 2)), 4)
    inner, outer = outer_ends(upper)
    assert best < inner
    assert above(inner) < 1.125 < above(outer)
    if isinstance(lower, Ball):
        outer, inner = outer_ends(lower)
        assert above(inner) < 1.125 < above(outer)
    else:
        assert above(lower) < 1.125


def cls_definition(bins):
    """The observed and the five expected CLs as a function of θ, by Cowan et al.'s formulae."""
    fitted = [(n * scale + b) / (1 + scale) for n, _, b, scale in bins]
    asimov = [Bin(b, one.signal, b, one.scale) for b, one in zip(fitted, bins, strict=True)]
    (above, best), least = rise(bins), profile(asimov, 0)[0]

    def values(theta):
        q = 2 * above(theta) if theta > best else arb(0)
        a = (2 * (profile(asimov, theta)[0] - least)).sqrt()
        t = (q - a * a) / (2 * a) if q > a * a else q.nonnegative_part().sqrt() - a
        return [oracle.normal_cdf(-x - a) / oracle.normal_cdf(-x) for x in (t, 2, 1, 0, -1, -2)]

    return values


def test_the_observed_and_expected_cls_are_enclosed(bins):
    truth = cls_definition(bins)
    assert asymptotic_cls.cls_values(bins, mpq(0), 4) == [1] * 6
    for theta in (mpq(1, 7), mpq(10, 3), mpq(40)):
        for ours, right in zip(
            asymptotic_cls.cls_values(bins, theta, 4), truth(theta), strict=True
        ):
            assert oracle.holds(ours, right)


@pytest.mark.parametrize("tail", ["1/20", "1/2", "3/5", "9/10"])
def test_cls_passes_the_level_within_each_limit(bins, tail):
    truth, level, observed = cls_definition(bins), Level(mpq(tail)), Counts(tuple(bins))
    lower, upper = asymptotic_cls.limit(observed, level, 4)
    assert lower == 0
    expected = asymptotic_cls.expected_limits(bins, level, 4) if tail in ("1/20", "9/10") else []
    for index, end in enumerate([upper, *expected]):
        low, high = outer_ends(end)
        assert truth(low)[index] > oracle.ball(mpq(tail)) > truth(high)[index]
    if isinstance(upper, BallWithTieBreaker):
        for anchor in (mpq(k, 3) for k in range(1, 40)):
            if (side := upper.side(anchor)) is not None:
                assert (truth(anchor)[0] - oracle.ball(mpq(tail))) * side > 0


@pytest.mark.parametrize(("r", "a"), [(1, 3), (9, 1), (2, 2), (2, 1.875)])
@pytest.mark.parametrize("wide", [0, 1])
def test_both_branches_of_the_test_statistic_are_enclosed_over_wide_balls(r, a, wide):
    def ours(x):
        return (
            asymptotic_cls._t(x, Ball.of(a, 40)) if wide else asymptotic_cls._t(Ball.of(r, 40), x)
        )

    def truth(x):
        root, asimov = (x, mpq(a)) if wide else (mpq(r), x)
        return oracle.ball(root - asimov if root < asimov else (root**2 - asimov**2) / (2 * asimov))

    centre = Ball.of(r if wide else a, 40)
    with oracle.precision(200):
        assert oracle.assert_encloses(ours, truth, centre + (centre / 100).symmetric_hull)
