"""Bins with a shared efficiency, their significance, and their exact expected limit."""

import math
import pickle
from fractions import Fraction
from itertools import islice, product

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp, mpf
from scipy import stats

from refbelts import (
    BinnedPosterior,
    InputError,
    PoissonPosterior,
    binned_cls,
    binned_expected_significance,
    binned_interval,
    binned_sensitivity,
    binned_significance,
    poisson_interval,
    poisson_sensitivity,
    poisson_significance,
)
from refbelts._methods.outcomes import likeliest_first, modes
from refbelts._numerics.negative_binomial import NegativeBinomial
from tests.support.certified import certified
from tests.support.strategies import decimals

CREDIBLE = ["shortest", "upper", "conservative", "equal-tailed"]
#: A count, a background, a signal and the background's relative error.
bins = st.tuples(st.integers(0, 25), decimals(0.01, 20, 2), decimals(0.1, 5, 1), decimals(0, 1, 1))


def lists(rows):
    counts, backgrounds, signals, relative = map(list, zip(*rows, strict=True))
    errors = [b * share for b, share in zip(backgrounds, relative, strict=True)]
    return (counts, backgrounds, signals), {"background_errors": errors}


def quantiles(result):
    return list(map(float, [*result.two_sigma, *result.one_sigma, result.median]))


@settings(max_examples=15)
@given(st.lists(bins, min_size=2, max_size=3), st.sampled_from(CREDIBLE), decimals(0.01, 0.8, 2))
def test_arb_proves_an_interval_with_a_shared_efficiency(rows, method, error):
    given, errors = lists(rows)
    assert certified(binned_interval(*given, **errors, method=method, efficiency_error=error))


def test_bins_of_one_ratio_with_a_shared_efficiency_are_one_count():
    one = poisson_interval(7, 3, efficiency_error="20%", exposure=6)
    assert str(binned_interval([5, 2], [1, 2], [2, 4], efficiency_error="20%")) == str(one)
    several = BinnedPosterior([5, 2], [1, 2], [1 / 2, 1], efficiency_error=0.2)
    assert several.cdf(2) == PoissonPosterior(7, 3, efficiency_error=0.2).cdf(3)


def test_the_posterior_with_a_shared_efficiency_is_the_mean_over_its_prior():
    # The likelihood is e^-x·(x/4 + 1)·(3x/4)², with x = e·μ. Its moments in x are factorials.
    posterior = BinnedPosterior([1, 2], [1, 0], [0.25, 0.75], efficiency_error=0.25)
    moment = [Fraction(math.factorial(k + 3), 4) + math.factorial(k + 2) for k in range(3)]
    mean, square = moment[1] / moment[0] * Fraction(8, 7), moment[2] / moment[0] * 128 / 91
    assert float(posterior.mean()) == pytest.approx(float(mean), rel=1e-15)
    assert float(posterior.std()) == pytest.approx(math.sqrt(square - mean**2), rel=1e-15)

    def density(mu):
        def integrand(e):
            return e**15 * mp.exp(-16 * e - e * mu) * (e * mu / 4 + 1) * (e * mu) ** 2

        return mp.quad(integrand, [0, 1, 3, mp.inf]) * 16**15 / mp.gamma(15) / mpf(3.5)

    mode = float(posterior.mode())
    assert float(posterior.pdf(3)) == pytest.approx(float(density(3)), rel=1e-12)
    assert density(mode * 0.9999) < density(mode) > density(mode * 1.0001)
    assert pickle.loads(pickle.dumps(posterior)).sf(9) == posterior.sf(9)


def test_a_limit_that_is_exactly_halfway_rounds_to_even():
    # With no counts the tail is (1 + θ/4)^-3, which is 1/8 at θ = 4 = 3.2·1.25.
    settings = {"efficiency_error": 0.5, "method": "upper", "cl": 0.875, "digits": 2}
    assert str(binned_interval([0, 0], [1, 2], [3, 0.2], **settings).upper) == "1.2"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: binned_interval([1], [1], [1], efficiency_error=0.1, method="asymptotic-cls"),
            "takes no efficiency_error",
        ),
        (lambda: binned_sensitivity([1], [1], efficiency_error=0.1), "takes no efficiency_error"),
        (lambda: binned_interval([9999, 2], [1, 2], [1, 1], efficiency_error=0.1), "keep it to"),
        (lambda: binned_sensitivity([1], [1], counts=[1], method="upper"), "leave them out"),
        (lambda: binned_sensitivity([1] * 10, range(1, 11), method="upper"), "asymptotic-cls"),
        (lambda: binned_sensitivity([1e30, 1], [1, 2], method="upper"), "asymptotic-cls"),
    ],
)
def test_what_does_not_apply_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@settings(max_examples=15)
@given(st.lists(bins, min_size=1, max_size=7), st.integers(1, 30))
def test_arb_proves_both_significances_and_the_cls_limits(rows, digits):
    given, errors = lists(rows)
    assert certified(binned_significance(*given, **errors, digits=digits))
    assert certified(binned_expected_significance(*given[1:], **errors, digits=digits))
    assert certified(binned_interval(*given, **errors, method="asymptotic-cls", digits=digits))
    assert certified(binned_sensitivity(*given[1:], **errors, counts=given[0], digits=digits))


def test_one_bin_has_the_significance_of_one_count_and_the_usual_z_a():
    ours = binned_significance([9], [3], [7], background_errors=[0.9])
    one = poisson_significance(9, 3, background_error=0.9)
    assert ours.z_likelihood_ratio == one.z_likelihood_ratio
    z = float(binned_expected_significance([10], [4]).z_likelihood_ratio)
    assert z == pytest.approx(math.sqrt(2 * (14 * math.log(1.4) - 4)), rel=1e-14)


def test_a_deficit_has_no_significance_and_a_count_with_no_background_an_infinite_one():
    record = binned_significance([3, 1], [2, 2], [1, 1], digits=2).to_dict()
    assert (record["z_likelihood_ratio"], record["asymptotic_p_value"]) == ("0", "0.50")
    certain = binned_significance([1, 0], [0, 9], [1, 1])
    assert (certain.z_likelihood_ratio, certain.asymptotic_p_value) == (math.inf, 0)
    assert pickle.loads(pickle.dumps(certain)).to_dict()["z_likelihood_ratio"] is None


def test_cls_is_one_minus_cl_at_the_limit_of_many_bins():
    given = [k % 7 for k in range(60)], [3.1] * 60, [1 + k / 9 for k in range(60)]
    errors = {"background_errors": [k % 3 / 4 for k in range(60)]}
    limit = binned_interval(*given, **errors, method="asymptotic-cls", cl=0.95, digits=25)
    assert str(binned_cls(limit.upper, *given, **errors, digits=20).observed) == "0.05" + "0" * 19


def test_outcomes_come_once_each_in_falling_order_of_probability():
    counts = [NegativeBinomial(mpq(b), mpq(s)) for b, s in [(3, 0), (0, 0), (2.5, 0.5), (1, 3)]]
    laws = [stats.poisson(3), stats.poisson(0), stats.nbinom(5, 2 / 3), stats.nbinom(1 / 3, 1 / 4)]
    found = {}
    for changes, weight in islice(likeliest_first(counts), 300):
        found[tuple(changes.get(k, n) for k, n in enumerate(modes(counts)))] = float(weight)
    pmfs = [law.pmf(range(16)) for law in laws]
    true = {
        ns: math.prod(pmf[n] for pmf, n in zip(pmfs, ns, strict=True))
        for ns in product(range(16), [0], range(16), range(16))
    }
    likeliest = sorted(true.values(), reverse=True)[:300]
    assert [true[ns] for ns in found] == pytest.approx(likeliest, rel=1e-12)
    assert [w * likeliest[0] for w in found.values()] == pytest.approx(likeliest, rel=1e-12)


@pytest.mark.parametrize("method", [*CREDIBLE, "profile-likelihood-bounded"])
def test_the_expected_limit_is_the_quantile_over_a_full_grid_of_counts(method):
    backgrounds, signals, settings = [0.9, 0.6], [1, 2.5], {"method": method, "digits": 9}
    outcomes = sorted(
        (
            float(binned_interval(ns, backgrounds, signals, **settings).upper),
            math.prod(stats.poisson.pmf(ns, backgrounds)),
        )
        for ns in product(range(10), range(9))
    )
    expected = []
    for share in stats.norm.cdf([-2, 2, -1, 1, 0]):
        remaining = iter(outcomes)
        while share > 0:
            end, weight = next(remaining)
            share -= weight
        expected.append(end)
    assert quantiles(binned_sensitivity(backgrounds, signals, **settings)) == expected


def test_bins_of_one_ratio_have_the_expected_limit_of_one_count_at_any_size():
    one = poisson_sensitivity(3e6, method="upper", exposure=6)
    assert quantiles(binned_sensitivity([1e6, 2e6], [2, 4], method="upper")) == quantiles(one)


@pytest.mark.parametrize(
    ("background", "error", "signals", "counts"),
    [(1, 1, [1, 1], [1, 0]), (0.25, 0.5, [1, 2, 3, 4], [0, 0, 0, 0])],
)
def test_the_median_is_the_limit_at_which_exactly_half_is_reached(
    background, error, signals, counts
):
    # Pr(no count) is 1/4 and Pr(one count) is 1/4, in two equal ends; or Pr(no count) is 1/2.
    given = [background] * len(signals), signals
    settings = {"background_errors": [error] * len(signals), "method": "upper"}
    median = binned_sensitivity(*given, **settings).median
    assert median == binned_interval(counts, *given, **settings).upper


def test_a_sum_just_short_of_half_is_no_tie():
    # No counts have the probability ½·exp(−1e-40), so the median is the next limit.
    given, settings = ([1, "1e-40"], [1, 1]), {"background_errors": [1, 0], "method": "upper"}
    median = binned_sensitivity(*given, **settings).median
    assert median == binned_interval([1, 0], *given, **settings).upper


@pytest.mark.slow
@settings(max_examples=12)
@given(
    st.lists(
        st.tuples(st.just(0), decimals(0.05, 1, 2), *[decimals(0.1, 1, 1)] * 2),
        min_size=2,
        max_size=3,
    ),
    st.sampled_from(CREDIBLE),
    st.sampled_from([0, 0.2]),
)
def test_arb_proves_the_expected_limit(rows, method, error):
    (_, *given), errors = lists(rows)
    assert certified(binned_sensitivity(*given, **errors, method=method, efficiency_error=error))
