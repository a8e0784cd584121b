"""Bins with a shared efficiency, where a result is exactly 0 or lies on a rounding boundary.

One count over the background b, in a bin with half of the signal, gives the weights b and 1/2 to
0 and 1 signal events. The efficiency's error is 1/2, so its variance is v = 1/4.
"""

import pytest

from refbelts import BinnedPosterior


def posterior(background):
    return BinnedPosterior([1, 0], [background, 3], [0.5, 0.5], efficiency_error=0.5)


def test_the_mode_of_a_deficit_is_exactly_zero():
    assert posterior(2).mode() == 0


@pytest.mark.parametrize(("background", "even"), [("3/2", "2"), ("1/6", "4")])
def test_a_mean_that_is_exactly_halfway_rounds_to_even(background, even):
    # It is (b + 1)/(b + 1/2)/(1 − 2v), which is 2.5 and 3.5.
    assert str(posterior(background).mean(digits=1)) == even


@pytest.mark.parametrize(("background", "even"), [("5/6", "0.195312"), ("7/2", "0.148438")])
def test_a_tail_that_is_exactly_halfway_rounds_to_even(background, even):
    # Beyond 4, the tails for 0 and 1 signal events are 1/8 and 5/16. They mix to 25/128 and 19/128.
    assert str(posterior(background).sf(4, digits=6)) == even
