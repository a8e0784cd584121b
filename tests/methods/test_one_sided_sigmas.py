"""A level of k one-sided sigmas is Φ(k)."""

import pytest

from refbelts import (
    InputError,
    gaussian_acceptance_region,
    gaussian_interval,
    poisson_interval,
    special,
)
from refbelts._models import MODELS
from tests.support.certified import certified


@pytest.mark.parametrize("method", MODELS["gaussian"].methods)
@pytest.mark.parametrize("x", [-1, 0, 2, 5])
def test_a_one_sided_level_in_sigmas_is_the_normal_probability(x, method):
    result = gaussian_interval(x, cl="2sigma-one-sided", method=method, digits=12)
    assert result.cl == "2sigma-one-sided"
    assert certified(result)
    # Feldman and Cousins's lower end leaves zero at exactly x = 2, which a decimal level misses.
    plain = gaussian_interval(x, cl=special.normal_cdf(2, digits=40), method=method, digits=12)
    assert result.upper == plain.upper


def test_truncation_at_zero_breaks_a_tie_of_a_one_sided_limit_upward():
    upper = gaussian_interval("1000001.5", cl="3sigma-one-sided", method="upper", digits=7)
    assert str(upper) == "[0, 1000005]"
    tailed = gaussian_interval("1000005.5", cl="3sigma", method="equal-tailed", digits=7)
    assert str(tailed) == "[1000003, 1000009]"
    edges = gaussian_acceptance_region("1000004.5", cl="3sigma", method="equal-tailed", digits=7)
    assert edges == (1000001, 1000007)


def test_a_one_sided_level_in_sigmas_is_named_in_text_and_has_limits(cli):
    assert "3 sigma (one-sided)" in cli("poisson", 1, "--cl", "3 sigma one-sided")[1]
    for level in ("0sigma-one-sided", "68sigma-one-sided"):
        with pytest.raises(InputError):
            poisson_interval(1, cl=level)
