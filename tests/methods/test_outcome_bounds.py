"""The probabilities of sets of counts, and the bounds on a quantile over them."""

import math
import random
from itertools import product
from types import SimpleNamespace

import pytest
from gmpy2 import mpq
from scipy import stats

from refbelts._data.counts import Bin, Counts
from refbelts._methods import expected_bins
from refbelts._methods.outcomes import probability_of_modes
from refbelts._models import MODELS
from refbelts._numerics.ball import Ball
from refbelts._numerics.negative_binomial import NegativeBinomial
from tests.support import oracle


def distribution(mean, scale):
    if not scale:
        return stats.poisson(float(mean))
    return stats.nbinom(float(mean / scale), float(1 / (1 + scale)))


@pytest.mark.parametrize(
    ("rows", "is_rational"),
    [
        ([("3.5", "0"), ("2.2", "0")], False),
        ([("3.5", "0"), ("4", "0.3")], False),
        ([("3", "1/2"), ("4", "2")], True),
        ([("1/2", "1"), ("7/2", "1")], True),
    ],
)
def test_the_likeliest_outcome_has_scipys_probability(rows, is_rational):
    counts = [NegativeBinomial(mpq(mean), mpq(scale)) for mean, scale in rows]
    expected = math.prod(distribution(*count).pmf(range(20)).max() for count in counts)
    found = probability_of_modes(counts, 64)
    assert math.isclose(float(found), expected, rel_tol=1e-12)
    assert isinstance(found, mpq) == is_rational


#: Whether the method is credible, and gives an upper limit; the first bin's σ²/b; and whether the
#: upper end is then known to rise with each count.
METHODS_AND_BACKGROUNDS = [
    (True, True, "0", True),
    (True, False, "0", False),
    (False, True, "0", False),
    (True, True, "1/2", False),
]


def limit_of_two_bins(monkeypatch, credible, upper_limit_only, scale, ends):
    monkeypatch.setattr(expected_bins, "check_belt_levels", lambda *_: None)
    method = SimpleNamespace(
        credible=credible, upper_limit_only=upper_limit_only, equal_tails=False
    )
    first = Bin(mpq(0), mpq(1, 2), mpq(2, 5), mpq(scale))
    data = Counts((first, Bin(mpq(0), mpq(1, 2), mpq(11, 5), mpq(0))))
    return expected_bins.ExpectedLimitOfBins(data, SimpleNamespace(method=method, ends=ends))


@pytest.mark.parametrize(
    ("credible", "upper_limit_only", "scale", "end_rises"), METHODS_AND_BACKGROUNDS
)
@pytest.mark.parametrize("seed", range(4))
def test_a_band_is_enclosed_when_the_ends_are_wide_balls(
    monkeypatch, credible, upper_limit_only, scale, end_rises, seed
):
    """The ends are made up. They rise with the counts only where the method promises that."""
    rng = random.Random(seed)
    grid = list(product(range(14), repeat=2))
    ends = {}
    for i, j in grid:
        if end_rises:
            below = max(ends.get((i - 1, j), 1), ends.get((i, j - 1), 1))
            ends[i, j] = below + mpq(rng.randint(1, 400), 1000)
        else:
            ends[i, j] = 1 + mpq(rng.randint(1, 3000), 1000)

    def wide_ends(data, bits):
        end = ends[tuple(int(one.n) for one in data.bins)]
        return None, oracle.blurred(rng, Ball.of(end, 64), 5)

    limit = limit_of_two_bins(monkeypatch, credible, upper_limit_only, scale, wide_ends)
    left, right = (
        distribution(one.background, one.scale).pmf(range(14)) for one in limit._data.bins
    )
    for k, band in zip(range(-2, 3), limit.quantiles(20), strict=True):
        total = 0
        for i, j in sorted(grid, key=ends.get):
            total += left[i] * right[j]
            if total >= stats.norm.cdf(k):
                break
        low, _, high = oracle.members(band)
        assert low <= ends[i, j] <= high
    # A lower bound that was taken from a smaller outcome holds too.
    assert all(outcome.low <= ends[counts] for counts, outcome in limit._outcomes.items())


@pytest.mark.parametrize(
    ("credible", "upper_limit_only", "scale", "end_rises"), METHODS_AND_BACKGROUNDS
)
def test_an_end_is_bounded_by_those_with_one_count_less_only_if_it_rises(
    monkeypatch, credible, upper_limit_only, scale, end_rises
):
    limit = limit_of_two_bins(monkeypatch, credible, upper_limit_only, scale, ends=None)
    for i, j in product(range(6), repeat=2):
        limit._outcomes[i, j] = SimpleNamespace(low=10 * i + j)
    assert limit._least_end((1, 3), [0]) == (3 if end_rises else 0)
    assert limit._least_end((1, 3), [0, 1]) == (12 if end_rises else 0)


def test_a_sum_that_equals_its_target_reaches_it_only_from_below():
    first, second = (expected_bins._Outcome((n,), mpq(1), mpq(n), mpq(n)) for n in (1, 2))
    assert expected_bins._reaching([first, second], mpq(1), or_equal=True) is first
    assert expected_bins._reaching([first, second], mpq(1), or_equal=False) is second


@pytest.mark.parametrize(("edge", "target"), [(0, "3/2"), (1, "1/2")])
def test_an_exact_end_on_the_edge_of_a_ball_may_be_the_quantile(edge, target):
    # So the ball itself must not be returned, with what it knows of its own true value.
    model, ball = MODELS["binned"], Ball.of(mpq(1, 3), 80)
    expected = expected_bins.ExpectedLimitOfBins(
        model.read([0, 0], [1, 1], [1, 2]), model.procedure("upper")
    )
    bounds = expected_bins._bounds(ball)
    exact = expected_bins._Outcome((0, 0), mpq(1), bounds[edge], bounds[edge], bounds[edge], 99)
    other = expected_bins._Outcome((0, 1), mpq(1), *bounds, ball, 99)
    expected._outcomes = {each.counts: each for each in (other, exact)}
    weights = iter([mpq(target), mpq(3, 2)])
    expected._as_weight = lambda _: next(weights)
    quantile = expected._quantile(expected_bins.BAND_LEVELS[2], 20)
    assert quantile is not ball
    low, high = expected_bins._bounds(quantile)
    assert low <= bounds[edge] <= high
