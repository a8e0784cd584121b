from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from flint import arb
from hypothesis import example, given
from hypothesis import strategies as st

from refbelts import (
    InputError,
    event_interval,
    gaussian_interval,
    poisson_accepted_set,
    poisson_interval,
)
from tests.support import literal, oracle
from tests.support.oracle import ends, floats
from tests.support.published import published_rows
from tests.support.strategies import backgrounds, counts, decimals, levels

RAW, OLD = "feldman-cousins-raw", "roe-woodroofe-1999"
plain_levels = decimals(0.05, 0.999)
STEP = 1e-7


def assert_is_the_accepted_set(pieces, accepts):
    pieces = [floats(piece) for piece in pieces]
    top = pieces[-1][1]
    beside_ends = [end + step for piece in pieces for end in piece for step in (-STEP, STEP)]
    for theta in [*beside_ends, *((top + 3) * (k + 0.37) / 40 for k in range(40))]:
        if theta > 0:
            assert accepts(theta) == any(lower <= theta <= upper for lower, upper in pieces), theta


@given(st.integers(0, 25), backgrounds, plain_levels)
@example(0, 8, Fraction(99, 100))
@example(3, 8, Fraction(99, 100))  # an island 0.007 wide
@example(0, 5, Fraction(3, 10))  # only θ = 0 is accepted
@example(0, 1, Fraction(4, 10))  # the first run peaks exactly at θ = 0
@example(4, 5, Fraction(2, 10))
@example(40, 40, Fraction(9, 10))
def test_the_raw_set_is_what_sorting_and_accumulating_accepts(n, b, cl):
    pieces = poisson_accepted_set(n, b, cl=cl, method=RAW)
    assert_is_the_accepted_set(pieces, lambda t: literal.unified_accepts(n, float(b), t, cl))
    assert (pieces[0].lower, pieces[-1].upper) == tuple(poisson_interval(n, b, cl=cl, method=RAW))


@given(st.integers(0, 8), decimals(0, 9, 1), plain_levels)
def test_the_1999_set_is_what_sorting_and_accumulating_accepts(n, b, cl):
    pieces = poisson_accepted_set(n, b, cl=cl, method=OLD, digits=12)
    assert_is_the_accepted_set(pieces, lambda t: literal.conditional_accepts(n, float(b), t, cl))


def test_a_gap_inside_one_segment_of_the_lower_side_is_found():
    # The run 5..9 peaks just inside its segment. A cl a hair under that peak cuts a narrow gap.
    peak = (5 * 6 * 7 * 8 * 9) ** (1 / 5)
    cl = sum(literal.poisson(m, peak) for m in range(5, 10)) - 1e-9
    first, second = poisson_accepted_set(10, 0, cl=cl, method=RAW)
    assert peak - 1e-3 < first.upper < peak < second.lower < peak + 1e-3
    assert_is_the_accepted_set([first, second], lambda t: literal.unified_accepts(10, 0, t, cl))
    assert first.to_dict()["inputs"]["piece"] == "1 of 2"


@given(decimals(-4, 7), plain_levels, st.sampled_from([RAW, OLD]))
def test_gaussian_sets_are_what_the_ordering_accepts(x, cl, method):
    interval = gaussian_interval(x, cl=cl, method=method)
    accepts = literal.gaussian_accepts
    assert_is_the_accepted_set([interval], lambda t: accepts(float(x), t, cl, method == OLD))


@given(st.integers(0, 12), decimals(0, 14), plain_levels)
@example(0, Fraction(288, 100), Fraction(9, 10))
def test_the_published_upper_end_is_the_running_maximum_in_b(n, b, cl):
    step = Fraction(1, 10)
    published, raw = (
        [ends(poisson_interval(n, b + k * step, cl=cl, method=method))[1] for k in range(25)]
        for method in ("feldman-cousins", RAW)
    )
    assert all(here >= there for here, there in pairwise(published))
    # The raw end falls no faster than b rises, so the grid misses a tooth by at most one step.
    assert max(raw) <= published[0] <= max(raw) + Decimal("0.1")


@given(st.one_of(backgrounds, st.just("1e30")), plain_levels)
def test_at_no_counts_the_1999_limit_does_not_depend_on_b(b, cl):
    assert ends(poisson_interval(0, b, cl=cl, method=OLD)) == ends(
        poisson_interval(0, 0, cl=cl, method=RAW)
    )


@pytest.mark.parametrize(("n", "b", "cl"), [(2, 1, "0.8"), (1, "0.25", "0.8"), (1, "1/9", "0.9")])
def test_the_1999_lower_end_is_zero_where_the_mass_at_zero_is_exactly_cl(n, b, cl):
    hair = Fraction(1, 10**60)
    below, at, above = (
        poisson_accepted_set(n, b, cl=Fraction(cl) + step, method=OLD)[0]
        for step in (-hair, 0, hair)
    )
    assert below.lower > at.lower == above.lower == 0


@given(counts, backgrounds, levels)
def test_central_leaves_half_the_tail_on_each_side(n, b, cl):
    lower, upper = ends(poisson_interval(n, b, cl=cl, method="central", digits=60))
    with oracle.precision(700):
        half, mean = oracle.ball((1 - cl) / 2), oracle.ball(b)
        inner, outer = (oracle.gamma_q(n + 1, mean + end) for end in oracle.bracket(upper))
        assert outer < half < inner
        if n:
            outer, inner = (oracle.gamma_p(n, mean + end) for end in oracle.bracket(lower))
            assert outer < half < inner
        else:
            assert lower == -b


def test_gaussian_ends_at_a_level_in_sigmas_are_exact():
    assert str(gaussian_interval(1, cl="1sigma", method="central", digits=3)) == "[0, 2.00]"
    assert str(gaussian_interval(4, cl="2sigma", method=RAW, digits=3)) == "[2.00, 6.00]"


@pytest.mark.slow
@pytest.mark.parametrize("exponent", [6, 30])
@pytest.mark.parametrize("sigmas", [-1, 2])
def test_huge_counts_approach_the_gaussian_interval(exponent, sigmas):
    size, width = 10**exponent, 10 ** (exponent // 2)
    n, b = size + min(sigmas, 0) * width, size - max(sigmas, 0) * width
    scaled = floats(poisson_interval(n, b, method="feldman-cousins", exposure=width))
    limit = floats(gaussian_interval(sigmas, method="feldman-cousins"))
    assert scaled == pytest.approx(limit, abs=5 / width, rel=1e-15)


def test_a_swap_point_keeps_a_thousand_digits():
    # The end that the tables print as 4.36 is where the counts 1 and 9 swap rank.
    _, upper = poisson_interval(1, 0, method=RAW, digits=1000)
    with oracle.precision(4000):
        swap = (arb(9) ** 9).root(8) / arb(1).exp()
        assert oracle.is_rounded(upper, swap, 1000)


@pytest.mark.parametrize(
    ("name", "count", "tolerance", "compute"),
    [
        ("poisson", 1680, 0.01, lambda r, **k: poisson_interval(r["n"], r["b"], **k)),
        ("gaussian", 248, 0.005, lambda r, **k: gaussian_interval(r["x"], **k)),
    ],
)
@pytest.mark.slow
def test_the_feldman_cousins_tables_are_reproduced(name, count, tolerance, compute):
    rows = published_rows(f"feldman-cousins-{name}.csv")
    assert len(rows) == count
    for row in rows:
        ours = floats(compute(row, cl=row["cl"], method="feldman-cousins", digits=7))
        assert ours == pytest.approx((float(row["lower"]), float(row["upper"])), abs=tolerance), row


def test_a_method_that_a_model_lacks_lists_those_it_has():
    with pytest.raises(
        InputError, match=r"events model; choose from shortest, upper, conservative, equal-tailed$"
    ):
        event_interval([1], 1, method="feldman-cousins")


@pytest.mark.parametrize("arguments", [{"n": 1001}, {"n": 1, "digits": 1001}])
def test_the_1999_procedure_refuses_past_its_limits(arguments):
    with pytest.raises(InputError, match=f"1001 is past the limit of {OLD}"):
        poisson_interval(background=3, method=OLD, **arguments)
