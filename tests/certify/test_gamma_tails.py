from math import isqrt

import pytest
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from refbelts._certify.balls import precision
from refbelts._certify.gamma import gamma_tails


@given(st.integers(1, 400), st.integers(1, 4000), st.sampled_from([1, 8]))
def test_the_series_enclose_arbs_own_functions(top, tenths, bottom):
    a, x = fmpq(top, bottom), fmpq(tenths, 10)
    with precision(64):
        below, above = gamma_tails(a, x)
    with precision(1500):
        true = arb(x).gamma_lower(arb(a), regularized=1)
        assert below.contains(true)
        assert above.contains(1 - true)
    assert min(below.rel_accuracy_bits(), above.rel_accuracy_bits()) > 50


@given(st.integers(4100, 60_000), st.integers(-60, 200))
def test_the_quadrature_encloses_the_series(a, sigmas):
    # The order is past 64², and below 256².
    point = fmpq(a), fmpq(2 * a + 2 * sigmas * isqrt(a) + 1, 2)
    with precision(64):
        rough = gamma_tails(*point)
    with precision(256):
        fine = gamma_tails(*point)
    for wide, narrow in zip(rough, fine, strict=True):
        assert wide.contains(narrow)
        assert wide.rel_accuracy_bits() > 50


def test_at_order_1e30_the_tail_at_the_mean_is_ramanujans():
    # P(a, a) = 1/2 + (1/3 + 1/(540a) + ...)/√(2πa).
    a = fmpq(10**30)
    with precision(256):
        correction = (gamma_tails(a, a)[0] - 0.5) * (2 * arb.pi() * a).sqrt() - fmpq(1, 3)
        assert abs(correction * 540 * a - 1) < 1e-20


@pytest.mark.parametrize("a", [3, 10**6])
def test_a_wide_argument_gives_a_ball_that_holds_both_its_ends(a):
    with precision(64):
        wide = gamma_tails(fmpq(a), arb(a, 0.125))[0]
        for end in (a - fmpq(1, 8), a + fmpq(1, 8)):
            assert wide.contains(gamma_tails(fmpq(a), end)[0])
