"""The profile likelihood, against a literal maximisation and its closed forms."""

import math
from statistics import NormalDist

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refbelts import onoff_interval, poisson_interval
from tests.support.certified import certified
from tests.support.oracle import floats
from tests.support.strategies import decimals

FREE, BOUNDED = "profile-likelihood", "profile-likelihood-bounded"


def deviance(count, mean):
    return 2 * (mean - count + (count * math.log(count / mean) if count else 0))


def profiled(on, off, scale, theta):
    """The least deviance over the background, by ternary search."""

    def total(b):
        return deviance(on, theta + scale * b) + deviance(off, b)

    low = max(-theta / scale, 0) + 1e-11
    high = low + on / scale + off + 1
    for _ in range(120):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if total(left) < total(right) else (left, high)
    return total(low)


@given(st.integers(0, 30), st.integers(0, 30), decimals(0.05, 5), decimals(0.3, 0.999))
def test_the_ends_have_the_deviance_of_the_level(on, off, scale, cl):
    target, a = NormalDist().inv_cdf((1 + float(cl)) / 2) ** 2, float(scale)
    free = floats(onoff_interval(on, off, scale, cl=cl, method=FREE))
    assert free[0] < on - a * off < free[1]
    assert [profiled(on, off, a, end) for end in free] == pytest.approx([target] * 2, abs=1e-8)
    lower, upper = floats(onoff_interval(on, off, scale, cl=cl, method=BOUNDED))
    least = profiled(on, off, a, max(on - a * off, 0))
    assert lower == max(free[0], 0)
    assert profiled(on, off, a, upper) - least == pytest.approx(target, abs=1e-8)


def test_rational_ends_are_exact():
    assert str(poisson_interval(0, 10, cl="3sigma", method=FREE, digits=1)) == "[-1E+1, -6]"
    assert str(poisson_interval(0, 4.5, cl="3sigma", method=FREE, digits=2)) == "[-4.5, 0]"
    assert str(onoff_interval(0, 7, 0.3, cl="3sigma", method=BOUNDED, digits=1)) == "[0, 4]"
    assert onoff_interval(25, 25, 0.5, cl="5sigma", method=FREE, digits=2).lower == -12  # −12.5
    assert str(onoff_interval(0, 0, 5, cl="1sigma", method=FREE, digits=1)) == "[-2, 0.5]"


@pytest.mark.parametrize("cl", ["0.9", "1e-20", "3sigma-one-sided", "60sigma"])
@pytest.mark.parametrize("method", [FREE, BOUNDED])
def test_the_corners_are_certified(method, cl):
    for n in (0, 1, "1e30"):
        for off, scale in ((0, 3), (1, "1e-100"), ("0.001", "1e100"), ("1e30", 1)):
            assert certified(onoff_interval(n, off, scale, cl=cl, method=method, digits=12))
        for background in (0, "1e-300", "1e30"):
            assert certified(poisson_interval(n, background, cl=cl, method=method, digits=12))
