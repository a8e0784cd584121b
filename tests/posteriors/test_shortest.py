from decimal import Context
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from refbelts import InputError, event_interval, gaussian_interval, poisson_interval
from tests.support import oracle
from tests.support.oracle import assert_shortest, ends
from tests.support.strategies import backgrounds, counts, levels, measurements, ratio_lists

ORACLES = {
    poisson_interval: oracle.Poisson,
    gaussian_interval: oracle.Gaussian,
    event_interval: oracle.Events,
}
observations = st.one_of(
    st.tuples(st.just(poisson_interval), counts, backgrounds),
    st.tuples(st.just(gaussian_interval), measurements),
    st.tuples(st.just(event_interval), ratio_lists, backgrounds.filter(bool)),
)
TENTH = Fraction(1, 10)
HARD_PLACES = [
    (poisson_interval, 0, 0),
    (poisson_interval, 1, 0),
    (poisson_interval, 1, "1e-40"),
    (poisson_interval, 3, "1e-40"),
    (poisson_interval, 5, "1e12"),
    (poisson_interval, 40, 40),
    (poisson_interval, 40, 40 - TENTH**30),
    (poisson_interval, 5000, 4800),
    (gaussian_interval, -20000),
    (gaussian_interval, 0),
    (gaussian_interval, "1e20"),
    (event_interval, [], 3),
    (event_interval, [0, "1e-30", "1e30"], 2),
    (event_interval, ["1e30"] * 3, "1e-40"),
    (event_interval, ["0.1", "0.2", "2.7"], 3),
    (event_interval, [4, 5], 0),
]


@given(observations, levels)
def test_the_interval_holds_cl_and_its_ends_have_equal_density(observation, cl):
    function, *inputs = observation
    with oracle.precision(800):
        model = ORACLES[function](*inputs)
        assert_shortest(model, function(*inputs, cl=cl, digits=30), oracle.ball(1 - cl))


@pytest.mark.parametrize("observation", HARD_PLACES, ids=lambda o: str(o[1:])[:40])
@pytest.mark.parametrize(
    ("tail", "digits"),
    [(TENTH, 40), (1 - TENTH**25, 70), (TENTH**150, 40), (TENTH, 600)],
    ids=range(4),
)
def test_the_shortest_interval_is_right_at_hard_inputs(observation, tail, digits):
    function, *inputs = observation
    with oracle.precision(4 * digits + 2000):
        model = ORACLES[function](*inputs)
        assert_shortest(model, function(*inputs, alpha=tail, digits=digits), oracle.ball(tail))


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("places", [28, 200])
def test_the_lower_end_leaves_zero_exactly_at_x0(side, places):
    with oracle.precision(2500):
        x0 = (arb(9) / 11).erfinv() * arb(2).sqrt()  # Eq. 6
        x = Fraction(x0.str(300, radius=False)) + side * TENTH**places
        lower, _ = gaussian_interval(x, digits=30)
        if side < 0:
            assert lower == 0
        else:
            d = (oracle.normal_cdf(x) * 9 / 10).erfinv() * arb(2).sqrt()  # Eq. 4
            assert oracle.is_rounded(lower, oracle.ball(x) - d, 30)


@given(observations, levels, levels)
def test_intervals_nest_in_cl(observation, first, second):
    function, *inputs = observation
    inner, outer = (ends(function(*inputs, cl=cl)) for cl in sorted((first, second)))
    assert outer[0] <= inner[0] < inner[1] <= outer[1]


@given(
    observations, levels, st.integers(1, 60), st.sampled_from(["shortest", "upper", "conservative"])
)
def test_d_digits_agree_with_thirty_more(observation, cl, digits, method):
    function, *inputs = observation
    few, many = (
        ends(function(*inputs, cl=cl, method=method, digits=d)) for d in (digits, digits + 30)
    )
    assert few == tuple(map(Context(prec=digits).plus, many))


@given(st.integers(0, 150), backgrounds, levels)
def test_all_ratios_one_gives_the_poisson_interval(n, b, cl):
    assert ends(event_interval([1] * n, b, cl=cl)) == ends(poisson_interval(n, b, cl=cl))


@given(st.one_of(backgrounds, st.sampled_from(["1e-40", "1e30"])), levels)
def test_no_counts_give_minus_log_epsilon_for_every_background(b, cl):
    lower, upper = poisson_interval(0, b, cl=cl, digits=40)
    with oracle.precision(400):
        assert lower == 0
        assert oracle.is_rounded(upper, -oracle.ball(1 - cl).log(), 40)


@pytest.mark.parametrize("exponent", [24, 30])
def test_extreme_counts_hold_their_mass_by_rigorous_quadrature(exponent):
    n, width = 10**exponent, 10 ** (exponent // 2)
    b = n - 3 * width
    with oracle.precision(500):
        lower, upper = map(oracle.bracket, ends(poisson_interval(n, b, digits=50)))
        # Beyond 25 sigma lies under 1e-130 of the mass.
        whole = oracle.gamma_mass(n + 1, b, n + 25 * width) + arb(0, 1e-130)
        assert oracle.gamma_mass(n + 1, b + lower[1], b + upper[0]) < whole * 9 / 10
        assert oracle.gamma_mass(n + 1, b + lower[0], b + upper[1]) > whole * 9 / 10
        height = oracle.Poisson(n, b).height
        assert height(lower[0]) < height(upper[0])
        assert height(upper[1]) < height(lower[1])


def test_an_impossible_observation_is_refused():
    with pytest.raises(InputError, match=r"ratios\[1\] = 0 is impossible with background = 0"):
        event_interval([2, 0], 0)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        # d falls short of 1 by about e^(−500000), so both ends round inward.
        ({"x": "1000.5", "cl": "1sigma", "digits": 4}, "[999.5, 1001]"),
        ({"x": "1001.5", "cl": "1sigma", "digits": 4}, "[1001, 1002]"),
        ({"x": "1000.5", "cl": "0.5", "method": "upper", "digits": 4}, "[0, 1001]"),
        # These upper ends are exact ties, which go to the even digit.
        ({"x": 0, "cl": "2.5sigma", "digits": 1}, "[0, 2]"),
        ({"x": "1000.5", "cl": "1sigma", "method": "conservative", "digits": 4}, "[999.5, 1002]"),
    ],
)
def test_ends_on_or_beside_a_rounding_boundary_are_rounded_correctly(arguments, expected):
    assert str(gaussian_interval(**arguments)) == expected
