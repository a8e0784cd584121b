from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts import InputError, PoissonPosterior, poisson_interval
from refbelts._models import MODELS
from refbelts.coverage import (
    conditional_cdf,
    conditional_pmf,
    poisson_conditional_coverage,
    poisson_coverage,
    poisson_coverage_range,
)
from tests.support import literal, oracle
from tests.support.oracle import floats
from tests.support.strategies import decimals


def literal_coverage(b, most, **options):
    belt = [floats(poisson_interval(n, b, digits=12, **options)) for n in range(most)]

    def at(theta):
        return sum(
            literal.poisson(n, b + theta) for n, (low, up) in enumerate(belt) if low <= theta <= up
        )

    return at, belt


def test_the_extremes_at_b_3_are_not_the_papers_86_and_96_6_percent():
    record = poisson_coverage_range(3, digits=17).to_dict()
    ends = {n: poisson_interval(n, 3, digits=17).to_dict() for n in (5, 8)}
    assert record["infimum"] == {
        "coverage": "0.85099303624393805",
        "theta": ends[5]["upper"],
        "attained": False,
        "side": "above",
    }
    assert record["supremum"] == {
        "coverage": "0.97201767136375183",
        "theta": ends[8]["lower"],
        "attained": True,
        "side": None,
    }
    assert record["max_theta"] == "50"
    assert float(poisson_coverage(0, 3, digits=3)) == 0.966


def test_the_conservative_infimum_at_b_3_is_the_known_value():
    infimum = poisson_coverage_range(3, method="conservative", digits=17).infimum
    assert infimum.to_dict()["coverage"] == "0.86558362748677134"


@pytest.mark.parametrize("method", MODELS["poisson"].methods)
@pytest.mark.parametrize(("b", "cl"), [(0, 0.9), (2.5, 0.68), (3, 0.1)])
def test_values_and_extremes_agree_with_a_literal_sum(method, b, cl):
    if method == "asymptotic-cls" and cl < 0.5:
        # Its limit then stops growing with the count.
        with pytest.raises(InputError, match=r"give 0\.5 or more"):
            poisson_coverage(4, b, method=method, cl=cl)
        return
    at, belt = literal_coverage(
        b, 45 if method in ("upper", "asymptotic-cls") else 18, method=method, cl=cl
    )
    for theta in (0, 0.7, 4):
        value = poisson_coverage(theta, b, method=method, cl=cl)
        assert float(value) == pytest.approx(at(theta), abs=1e-13)
    thetas = [end + step for pair in belt for end in pair for step in (-1e-9, 0, 1e-9)]
    values = [at(t) for t in [*thetas, *np.linspace(0, 4, 801)] if 0 <= t <= 4]
    result = poisson_coverage_range(b, max_theta=4, method=method, cl=cl, digits=12)
    for extreme, expected in ((result.infimum, min(values)), (result.supremum, max(values))):
        assert float(extreme.coverage) == pytest.approx(expected, abs=1e-6)
        step = {None: 0, "below": -1e-9, "above": 1e-9}[extreme.side]
        assert at(float(extreme.theta) + step) == pytest.approx(float(extreme.coverage), abs=1e-8)


def test_a_supremum_can_lie_inside_a_smooth_piece():
    # At this level only n = 1 covers anything up to 1.4, and p(1) peaks at θ = 1 − b.
    supremum = poisson_coverage_range(0.9, max_theta=0.15, cl=0.1, method="central").supremum
    assert (float(supremum.theta), supremum.attained) == (0.1, True)
    assert float(supremum.coverage) == pytest.approx(literal.poisson(1, 1), rel=1e-15)


@settings(max_examples=10)
@given(
    decimals(0, 8, 1),
    decimals(0.2, 0.99, 2),
    st.sampled_from(["feldman-cousins", "feldman-cousins-raw", "central"]),
)
def test_classical_coverage_never_falls_below_cl(b, cl, method):
    infimum = poisson_coverage_range(b, max_theta=12, cl=cl, method=method, digits=30).infimum
    assert Fraction(infimum.to_dict()["coverage"]) >= cl


def test_a_large_background_keeps_every_digit_despite_the_cut():
    with oracle.precision(400):
        last = max(n for n in range(200, 240) if poisson_interval(n, 200).lower <= 1)
        assert oracle.is_rounded(poisson_coverage(1, 200), oracle.gamma_q(last + 1, arb(201)), 20)


def test_a_seeded_simulation_agrees():
    draws = np.random.default_rng(1).poisson(3 + 5.5, 200_000)
    covered = np.array([low <= 5.5 <= up for low, up in literal_coverage(3, draws.max() + 1)[1]])
    assert float(poisson_coverage(5.5, 3)) == pytest.approx(covered[draws].mean(), abs=0.003)


@given(st.integers(0, 14), decimals(0, 9, 1), st.integers(0, 8), decimals(0, 6, 1))
def test_the_conditional_distribution_equals_its_definition(m, theta, n, b):
    masses = [literal.conditional_mass(k, float(theta), n, float(b)) for k in range(m + 1)]
    assert float(conditional_pmf(m, theta, n, b)) == pytest.approx(masses[-1], rel=1e-12, abs=0)
    assert float(conditional_cdf(m, theta, n, b)) == pytest.approx(sum(masses), rel=1e-12, abs=0)


@given(decimals(0.1, 12, 1), st.integers(0, 10), decimals(0, 6, 1))
def test_conditional_coverage_misses_cl_by_less_than_one_outcome(theta, n, b):
    lower, upper = map(PoissonPosterior(n, b).sf, poisson_interval(n, b))
    masses = np.array([literal.conditional_mass(k, float(theta), n, float(b)) for k in range(70)])
    totals = np.minimum(masses.cumsum(), 1)
    value = float(poisson_conditional_coverage(theta, n, b))
    assert value == pytest.approx(masses[(float(upper) <= totals) & (totals <= float(lower))].sum())
    assert abs(value - 0.9) < masses.max()


def test_a_conditional_tail_that_equals_epsilon_exactly_is_inside():
    # With no signal, K(0) = 1/(1 + b) = ε.
    assert poisson_conditional_coverage(0, 1, 9) == 1
    # Here K(0) = 2/5 is the tail of the raised end.
    raised = {"cl": 0.1, "upper_cl": 0.6, "method": "conservative"}
    assert float(poisson_conditional_coverage(0, 2, 1, **raised)) == 0.4
    # The interval is [0, 0], whose tail is 1, and K(m) is 1 only at m = n.
    point = poisson_conditional_coverage(0, 3, 5, cl=0.01, method="feldman-cousins-raw")
    assert float(point) == pytest.approx(literal.conditional_mass(3, 0, 3, 5))
