"""Detection limits, and the significance of a count over b ± σ."""

import pickle
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refbelts import (
    InputError,
    map_intervals,
    onoff_detection_limit,
    onoff_interval,
    onoff_significance,
    poisson_detection_limit,
    poisson_interval,
    poisson_significance,
)
from tests.support import oracle
from tests.support.certified import certified
from tests.support.strategies import decimals


@given(decimals(0.01, 40, 2), decimals(0, 2, 1), decimals(0.5, 0.999), decimals(0.01, 0.99, 2))
def test_the_threshold_is_the_least_significant_count_and_arb_proves_the_limit(b, share, cl, power):
    error = {"background_error": b * share}
    result = poisson_detection_limit(b, cl=cl, power=power, **error)
    n = result.threshold
    before, at = (float(poisson_significance(k, b, **error).p_value) for k in (n - 1, n))
    assert at <= 1 - cl < before
    assert certified(result)


@given(st.integers(0, 60), decimals(0.1, 20, 1), decimals(0.1, 5, 1))
def test_a_background_error_stands_for_a_side_count(n, b, error):
    side = (b / error) ** 2, error**2 / b
    ours = poisson_significance(n, b, background_error=error)
    assert repr(ours) == repr(onoff_significance(n, *side))
    for method in ("profile-likelihood", "profile-likelihood-bounded", "asymptotic-cls"):
        interval = poisson_interval(n, b, background_error=error, method=method)
        assert str(interval) == str(onoff_interval(n, *side, method=method))


@pytest.mark.parametrize(("b", "limit"), [(1.23, "2.44206"), (0.34, "1.33835")])
def test_the_limits_that_ciao_documents_are_reproduced(b, limit):
    assert str(poisson_detection_limit(b, cl=0.95, digits=6).limit) == limit


def test_with_no_background_one_count_is_a_detection():
    result = poisson_detection_limit(0, power="90%", exposure=4)
    with oracle.precision(100):
        assert result.threshold == 1
        assert oracle.is_rounded(result.limit, arb(10).log() / 4, 20)


def test_a_p_value_equal_to_the_tail_is_a_detection_and_needs_no_signal_for_that_power():
    # With no off count, Pr(K ≥ n) = (scale/(1 + scale))^n.
    hair = Fraction(1, 10**60)
    assert onoff_detection_limit(0, "1/9", alpha="0.01").threshold == 2
    assert onoff_detection_limit(0, "1/9", alpha=Fraction(1, 100) - hair).threshold == 3
    assert onoff_detection_limit(0, "1/9", alpha="0.01", power="0.01").limit == 0
    # The power grows at first by Pr(K = 1) = 0.09 for each unit of signal.
    near = onoff_detection_limit(
        0, "1/9", alpha="0.01", power=Fraction(1, 100) + 9 * hair, digits=3
    )
    assert str(near.limit) == "1.00E-58"


@pytest.mark.parametrize("error", [0, 10**9, pytest.param(10**14, marks=pytest.mark.slow)])
def test_arb_proves_a_discovery_threshold_at_a_huge_background(error):
    assert certified(poisson_detection_limit(10**15, background_error=error, cl="5sigma-one-sided"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: poisson_detection_limit(3, power=1), "power = 1 is not strictly between"),
        (lambda: poisson_detection_limit(3, power=50), r"did you mean 0\.5"),
        (lambda: onoff_detection_limit(3, alpha=0.2), "scale is required"),
        (lambda: onoff_detection_limit(3, 1e50), "mean background count .* past the limit"),
    ],
    ids=range(4),
)
def test_bad_input_is_refused_with_its_remedy(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_a_detection_limit_survives_pickling_and_comes_over_arrays():
    results = map_intervals(poisson_detection_limit, [0.34, 1.23], cl=0.95)
    assert [each.threshold for each in results] == [2, 4]
    assert pickle.loads(pickle.dumps(results)) == results
