"""The background count's tails, the detection limit and the expected limit, at few bits."""

from itertools import accumulate, product

import pytest
from flint import arb
from gmpy2 import mpq

from refbelts._data.counts import Bin, Counts
from refbelts._inputs.level import Level
from refbelts._methods import background_count
from refbelts._methods.detection import detection
from refbelts._methods.expected_limit import ExpectedLimit, _weighted_quantile
from refbelts._methods.procedure import Method, Procedure
from refbelts._models import MODELS
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.negative_binomial import NegativeBinomial
from tests.support import oracle

COUNTS = [
    NegativeBinomial(mpq(mean), mpq(scale))
    for mean, scale in (("1/70", 0), ("10/3", 0), (3, 1), (3, "3/2"), ("5/2", "2/7"), (30, "1/3"))
]


@pytest.fixture(autouse=True)
def _precision():
    with oracle.precision(300):
        yield


def holds(value, truth):
    return oracle.holds(Ball.of(value, 250) + Ball.of(1e-70, 9).symmetric_hull, truth)


def test_both_tails_of_the_background_count_are_enclosed():
    large = NegativeBinomial(mpq(880), mpq(2, 3))
    for k, count in [*product((0, 1, 2, 40), COUNTS), (900, large)]:
        below = sum(oracle.count_masses(*count, k))
        cdf, sf = background_count.tails(k, count, 2)
        assert holds(cdf, below)
        assert holds(sf, 1 - below)


@pytest.mark.parametrize(("k", "mean", "scale"), [(4, 3, "3/2"), (1004, "4/9", "1/9")])
def test_the_tails_are_compared_exactly_where_they_are_rational(k, mean, scale):
    count = NegativeBinomial(mpq(mean), mpq(scale))
    below = sum(count.exact_relative_pmf(k)) / (1 + count.scale) ** int(count.mean / count.scale)
    cdf, sf = background_count.tails(k, count, 9)
    for side in (-1, 0, 1):
        gap = mpq(side, 10**2000)
        assert cdf.side(below - gap) == sf.side(1 - below - gap) == side


def test_tails_that_are_irrational_are_not_compared_exactly():
    tails = background_count.tails(3, NegativeBinomial(mpq(1), mpq(2)), 9)
    assert [tail.side(mpq(1, 2)) for tail in tails] == [None, None]


@pytest.mark.parametrize("tail", ["1/1000", "1/4", "1/2", "3/4", "7/8", "999/1000"])
def test_a_quantile_is_the_least_count_that_reaches_the_level(tail):
    # The cdf of the geometric counts equals some of the levels.
    geometric = [NegativeBinomial(mpq(mean), mpq(mean)) for mean in (1, 3, 7)]
    for count in [*COUNTS, *geometric, NegativeBinomial(mpq(0), mpq(0))]:
        cdf = accumulate(oracle.count_masses(*count, 70) if count.mean else [arb(1)])
        least = next(k for k, p in enumerate(cdf) if not p < 1 - oracle.ball(mpq(tail)))
        assert background_count.quantile(count, Level(mpq(tail))) == least


@pytest.mark.parametrize(("estimate", "scale"), [(0, 0), ("10/3", 0), (0, 1), (2, "2/3")])
@pytest.mark.parametrize("tail", ["1/20", "1/4", "7/8"])
def test_the_power_is_reached_within_the_detection_limit(estimate, scale, tail):
    estimate, scale = mpq(estimate), mpq(scale)
    experiment = Counts((Bin(0, mpq(1), estimate, scale),), flat_background_prior=True)
    # With a background of 10/3, Pr(K ≤ 1) is just above 0.15458.
    for missed in map(mpq, ("1/100", "1/8", "0.15458", "1/2", "3/4", "99/100")):
        threshold, limit = detection(experiment, Level(mpq(tail)), Level(missed), 3)
        masses = oracle.count_masses(estimate + scale, scale, threshold - 1)
        assert sum(masses[:-1], arb(0)) < 1 - oracle.ball(mpq(tail))
        assert not sum(masses) < 1 - oracle.ball(mpq(tail))
        if not sum(masses) > oracle.ball(missed):
            assert limit(130) == 0
            continue
        model = oracle.Uncertain(threshold - 1, (estimate + scale, scale), 0)
        low, _, high = oracle.members(Ball.of(limit(4), 99) + Ball.of(1e-20, 9).symmetric_hull)
        assert model.sf(low) > oracle.ball(missed) / sum(masses) > model.sf(high)


def expected_limit(count, end, rises):
    """The distribution of end(K), for a method whose ends cost nothing."""
    rule = Method("made-up", lambda data, *_: (0, end(data.n)), "")
    procedure = Procedure("poisson", rule._replace(upper_end_rises=rises), Level(mpq(1, 10)))
    return ExpectedLimit(Counts((Bin(0, mpq(1), *count),)), procedure, 3)


@pytest.mark.parametrize("count", [*COUNTS, NegativeBinomial(mpq(1, 50), mpq(4))], ids=range(7))
@pytest.mark.parametrize(("constant", "slope"), [(9, 0), (9, 9)])
def test_the_mean_limit_covers_the_counts_that_it_leaves_out(monkeypatch, count, constant, slope):
    """These ends attain the bound on them, so the mean is known and nothing is to spare."""
    monkeypatch.setattr(ExpectedLimit, "_linear_bound", lambda _: (mpq(constant), slope))
    expected = expected_limit(count, lambda n: mpq(constant + slope * n), rises=True)
    for bits in (1, 9):
        assert oracle.holds(expected.mean(bits), oracle.ball(constant + slope * count.mean))
        outcomes, left_out, _ = expected._outcomes(bits)
        assert oracle.holds(sum((p for _, p in outcomes), left_out.symmetric_hull), arb(1))


@pytest.mark.parametrize("count", [*COUNTS[:2], COUNTS[4], NegativeBinomial(mpq(0), mpq(0))])
@pytest.mark.parametrize("rises", [True, False])
def test_the_expected_limits_are_the_quantiles_of_the_sorted_ends(count, rises):
    def end(n):
        return mpq(n + 1 if rises else (n * 5 + 3) % 7)

    masses = oracle.count_masses(*count, 60) if count.mean else [arb(1)]
    ends, weights = zip(*sorted((end(n), float(p)) for n, p in enumerate(masses)), strict=True)
    truths = [
        next(u for u, p in zip(ends, accumulate(weights), strict=True) if p > oracle.normal_cdf(k))
        for k in range(-2, 3)
    ]
    expected = expected_limit(count, end, rises)
    assert [Ball.of(u, 60).exact_mid() for u in expected.quantiles()(9)] == truths
    assert count.mean or expected.mean(9) == end(0)


def test_a_weighted_quantile_is_undecided_if_the_order_or_the_weights_leave_doubt():
    one, two, half, none = (Ball.of(x, 30) for x in (1, 2, 0.5, 0))
    about_one = one + Ball.of(0.01, 30).symmetric_hull
    assert _weighted_quantile([(two, half), (about_one, half)], mpq(2, 5), none) is about_one
    for outcomes, left_out in (
        ([(one, half), (two, half)], (half / 4).symmetric_hull),
        ([(one, half + (half / 4).symmetric_hull), (two, half)], none),
        ([(one, half), (about_one, half)], none),
        ([(one, half / 2)], none),
    ):
        with pytest.raises(Undecided):
            _weighted_quantile(outcomes, mpq(2, 5), left_out)


@pytest.mark.parametrize("cl", ["1/1000", "1/2", "126/127", "0.9999999"])
@pytest.mark.parametrize(("mean", "variance"), [(0, 0), (900, 0), (0, "3/4"), (10**12, "1/100")])
def test_the_linear_bound_covers_the_proved_bound_and_the_true_upper_ends(cl, mean, variance):
    """docs/algorithms.md has the proofs."""
    mean, variance, tail = mpq(mean), mpq(variance), oracle.ball(1 - mpq(cl))
    experiment = Counts((Bin(0, mpq(1), mean, mpq(0)),), variance)
    procedure = MODELS["poisson"].procedure("upper", cl)
    constant, slope = ExpectedLimit(experiment, procedure, 3)._linear_bound()
    if variance:
        proved = 6 * (2 / (tail / 2).min(1 - tail)) ** oracle.ball(1 / (1 - variance))
        assert min(constant, slope) >= float(proved)
    else:
        assert oracle.ball(constant - mean) > 2 * (2 / tail).log()
        assert slope >= 2
    # An unbounded profile-likelihood interval can end near −mean.
    assert constant >= max(mean, slope)
    for n in (0, 9):
        assert procedure.ends(experiment.with_counts(n), 9)[1] < constant + slope * n
