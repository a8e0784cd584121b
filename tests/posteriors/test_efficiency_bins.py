"""Bins with a shared efficiency, where a result is exactly 0 or lies on a rounding boundary.

Two bins each have one count and half of the signal. Over the backgrounds a and b, the weights of
0, 1 and 2 signal events are ab, (a + b)/2 and 1/2. The efficiency's variance is v = 1/4.
"""

import pytest

from refbelts import BinnedPosterior


def posterior(*backgrounds):
    return BinnedPosterior([1, 1], backgrounds, [0.5, 0.5], efficiency_error=0.5)


def test_the_mode_of_a_deficit_is_exactly_zero():
    assert posterior(2, 3).mode() == 0


@pytest.mark.parametrize(("a", "b", "even"), [(1, 2, "3.2"), ("1/4", "1/2", "4.8")])
def test_a_mean_that_is_exactly_halfway_rounds_to_even(a, b, even):
    # It is the weighted mean of 1, 2 and 3, over 1 − 2v. That gives 3.25 and 4.75.
    assert str(posterior(a, b).mean(digits=2)) == even


@pytest.mark.parametrize(("a", "b", "even"), [("1/2", 3, "0.262"), (1, "9/4", "0.238")])
def test_a_tail_that_is_exactly_halfway_rounds_to_even(a, b, even):
    # Beyond 4 it is the weighted mean of 1/8, 5/16 and 1/2. That gives 0.2625 and 0.2375.
    assert str(posterior(a, b).sf(4, digits=3)) == even
