"""The posterior of several bins holds Arb's values at few bits and over wide balls."""

import math
import random
from itertools import accumulate

import pytest
from flint import arb, arb_poly
from gmpy2 import mpq

from refbelts import InputError
from refbelts._data.counts import Bin, Counts
from refbelts._numerics.ball import Ball
from refbelts._numerics.rounding import BallWithTieBreaker
from tests.support import oracle

#: Each bin's count, share of the signal, background and scale.
CASES = {
    "one bin": ["4 1 7/3 1/2"],
    "no counts": ["0 1/3 2 1", "0 2/3 1 0"],
    "equal shifts": ["2 1/3 1 0", "3 2/3 2 0"],
    "known": ["3 1/4 1/3 0", "2 1/4 1/3 0", "4 1/3 9 0", "0 1/6 1 1"],
    "known, with large counts": ["70 1/3 50 0", "45 2/3 1/3 0"],
    "a deficit": ["2 1/3 9 1/2", "1 2/3 7/3 0"],
    "an excess": ["9 1/4 7/3 2/3", "5 1/2 1/3 0", "2 1/4 2 3"],
    "no background": ["2 1/5 0 0", "3 4/5 20 1/7"],
}


def binned_posterior(bins):
    return Counts(tuple(bins)).posterior


def parsed(rows):
    return [Bin(*map(mpq, each.split())) for each in rows]


class Bins(oracle.Events):
    """e^(−θ) Π Σ_j Pr(K = n − j)·(sθ)^j/j!."""

    def __init__(self, bins):
        self.product = arb_poly([1])
        for n, signal, background, scale in bins:
            masses = oracle.count_masses(background, scale, int(n))[::-1]
            terms = [p * oracle.ball(signal**j / math.factorial(j)) for j, p in enumerate(masses)]
            self.product *= arb_poly(terms)
        derivatives = accumulate(
            range(self.product.degree()), lambda p, _: p.derivative(), initial=self.product
        )
        self.summed = sum(derivatives)


@pytest.fixture(params=CASES)
def pair(request):
    bins = parsed(CASES[request.param])
    with oracle.precision(900):
        yield binned_posterior(bins), Bins(bins)


def test_the_pdf_its_slope_and_both_tails_are_enclosed_over_wide_balls(pair):
    (posterior, model), rng = pair, random.Random(1)
    centre, width = map(float, posterior.location_and_scale(53))
    decided = 0
    for place in (width / 500, centre / 3 + width / 3, centre + width / 50, centre + 20 * width):
        for bits in (6, 50):
            x = oracle.blurred(rng, Ball.of(place, 56), bits)
            decided += oracle.assert_describes(posterior, model, x)
    assert decided > 5


def test_the_mode_and_the_moments_are_enclosed_and_compared_exactly(pair):
    posterior, model = pair
    mode, (mean, square) = posterior.mode(50), model.moments()
    assert posterior.peaks_at_zero == (model.product[1] < model.product[0])
    if isinstance(mode, BallWithTieBreaker):
        low, _, high = oracle.members(mode)
        assert model.dlogpdf(low) > 0 > model.dlogpdf(high)
        assert (mode.side(low), mode.side(high)) == (1, -1)
    for which, truth in (("mean", mean), ("std", (square - mean * mean).sqrt())):
        ours = posterior.moment(which, 20)
        assert oracle.holds(ours, truth)
        low, _, high = oracle.members(ours + Ball.of(1e-9, 9).symmetric_hull)
        assert (ours.side(low), ours.side(high)) == (1, -1)
    pdf, sf = posterior.exact_pdf_and_sf(mpq(0))
    assert model.pdf(arb(0)).overlaps(oracle.ball(pdf))
    assert sf == 1
    assert posterior.exact_pdf_and_sf(mpq(1)) is None


def test_a_long_polynomial_is_not_formed_exactly():
    posterior = binned_posterior(parsed(["900 1/3 50 0", "45 2/3 1/3 0"]))
    assert posterior.exact_pdf_and_sf(mpq(0)) is None
    assert posterior.moment("mean", 9).side(mpq(1)) is None


@pytest.mark.parametrize("side", [-1, 0, 1])
def test_a_slope_of_nearly_zero_at_the_origin_is_settled_exactly(side):
    # The slope is 1/4·3·(3/2)/(b + 1) + 3/4·2/3 − 1, which vanishes at b = 5/4.
    first = Bin(mpq(3), mpq(1, 4), mpq(5, 4) + mpq(side, 10**40), mpq(1, 2))
    assert binned_posterior([first, *parsed(["2 3/4 3 0"])]).peaks_at_zero == (side >= 0)


def test_a_posterior_with_two_peaks_has_no_mode():
    bins = parsed(["30 4/5 1 9", "0 1/5 1 0"])
    model = Bins(bins)
    with oracle.precision(200):
        signs = [model.dlogpdf(arb(theta)) > 0 for theta in range(1, 80)]
    assert signs != sorted(signs, reverse=True)
    with pytest.raises(InputError, match="two peaks"):
        binned_posterior(bins).mode(30)


def test_the_last_coefficient_is_enclosed_after_thousands_of_roundings():
    bins = parsed(["1500 1/3 1000/7 0", "1 2/3 1 1/3"])
    weight = binned_posterior(bins)._new_evaluator(20)._pdf[-1]
    # Over the constant term, each bin gives (s^n/n!)·Pr(K = 0)/Pr(K = n).
    assert oracle.holds(weight, (arb(7) / 3000) ** 1500 * 8 / 9)
