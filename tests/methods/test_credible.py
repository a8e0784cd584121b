from fractions import Fraction

from flint import arb
from hypothesis import given

from refbelts import event_interval, gaussian_interval, poisson_interval
from tests.support import oracle
from tests.support.oracle import ends
from tests.support.strategies import backgrounds, counts, levels, measurements, ratio_lists


@given(counts, backgrounds, levels)
def test_upper_is_the_cls_limit(n, b, cl):
    lower, upper = ends(poisson_interval(n, b, cl=cl, method="upper"))
    with oracle.precision(500):
        inside, outside = map(oracle.Poisson(n, b).sf, oracle.bracket(upper))
        assert lower == 0
        assert outside < oracle.ball(1 - cl) < inside


@given(ratio_lists, backgrounds.filter(bool), levels)
def test_conservative_raises_the_upper_end_to_a_quantile(ratios, b, cl):
    lower, upper = ends(event_interval(ratios, b, cl=cl))
    _, limit = ends(event_interval(ratios, b, alpha=(1 - cl) * Fraction(4, 5), method="upper"))
    assert ends(event_interval(ratios, b, cl=cl, method="conservative")) == (
        lower,
        max(upper, limit),
    )


@given(measurements, levels)
def test_gaussian_conservative_raises_the_upper_end_to_a_classical_limit(x, upper_cl):
    plain = gaussian_interval(x, digits=60)
    lower, upper = gaussian_interval(x, method="conservative", upper_cl=upper_cl)
    with oracle.precision(500):
        floor = oracle.ball(x) + arb(2).sqrt() * oracle.ball(2 - 2 * upper_cl).erfcinv()
        assert oracle.is_rounded(lower, oracle.ball(plain.lower), 20)
        assert oracle.is_rounded(upper, floor.max(oracle.ball(plain.upper)), 20)
