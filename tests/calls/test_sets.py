import mpmath
import pytest
from hypothesis import given

from refbelts import (
    InputError,
    gaussian_acceptance_region,
    gaussian_interval,
    poisson_acceptance_region,
    poisson_interval,
)
from refbelts._models import MODELS
from tests.support import literal
from tests.support.strategies import decimals


def test_the_region_is_that_of_feldman_and_cousins_worked_example():
    assert poisson_acceptance_region(0.5, 3, method="feldman-cousins-raw") == ((0, 6),)


@given(decimals(0.001, 6), decimals(0, 9, 1), decimals(0.1, 0.99, 2))
def test_the_raw_region_is_what_the_ordering_accepts(theta, b, cl):
    expected = [n for n in range(45) if literal.unified_accepts(n, float(b), float(theta), cl)]
    region = poisson_acceptance_region(theta, b, cl=cl, method="feldman-cousins-raw")
    assert region == ((expected[0], expected[-1]),)


def test_a_count_is_left_out_where_theta_falls_in_its_gap():
    assert poisson_acceptance_region(2.33, 8, cl=0.99, method="feldman-cousins-raw")[0][0] == 1
    assert poisson_acceptance_region(2.33, 8, cl=0.99, method="feldman-cousins")[0][0] == 0


def test_all_outcomes_up_to_b_tie_at_zero():
    assert poisson_acceptance_region(0, 5, cl=0.1, method="feldman-cousins-raw") == ((0, 5),)


def test_upper_limits_accept_every_large_count():
    ((first, last),) = poisson_acceptance_region(9, 2, method="upper")
    assert last is None
    below, above = (poisson_interval(n, 2, method="upper").upper for n in (first - 1, first))
    assert below < 9 < above


@pytest.mark.parametrize("method", MODELS["gaussian"].methods)
@pytest.mark.parametrize(("theta", "cl"), [("0.05", "0.9"), ("1.5", "0.3"), ("9", "3sigma")])
def test_the_gaussian_edges_are_where_the_ends_meet_theta(method, theta, cl):
    edges = gaussian_acceptance_region(theta, 2, cl=cl, method=method, digits=45)
    for x, end in zip(edges, ("upper", "lower"), strict=True):
        if (method, end) == ("upper", "lower"):
            assert x == mpmath.inf
        else:
            text = gaussian_interval(x, 2, cl=cl, method=method, digits=30).to_dict()[end]
            assert text.rstrip("0").rstrip(".") == theta


@pytest.mark.parametrize("method", [m for m in MODELS["gaussian"].methods if m != "equal-tailed"])
def test_an_edge_that_is_exactly_zero_is_zero(method):
    assert gaussian_acceptance_region(2, cl="2sigma", method=method)[0] == 0


def test_a_belt_past_the_limit_is_refused():
    with pytest.raises(InputError, match=r"background \+ theta = 1000001 is past the limit"):
        poisson_acceptance_region(1, 1e6)


def test_an_upper_cl_that_raises_nothing_leaves_the_edge_at_zero():
    assert gaussian_acceptance_region(2, cl="2sigma", method="conservative", upper_cl=0.6)[0] == 0


def test_an_edge_just_below_a_tie_rounds_down():
    assert gaussian_acceptance_region(350, cl=0.5, method="upper", digits=1)[0] == 300
