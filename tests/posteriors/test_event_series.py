"""The Taylor polynomial of a long list of events is within its bounds, before any rounding."""

import math
import random
from contextlib import suppress
from functools import partial

import pytest
from flint import arb, arb_poly, fmpq, fmpq_poly
from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.polynomial import Polynomial, exponential
from refbelts._numerics.power_sums import power_sums
from refbelts._posteriors import event_expansion, event_series
from refbelts._posteriors.event_expansion import Expansion
from refbelts._posteriors.event_log_density import LogDensity
from refbelts._posteriors.event_series import Factors, Series
from tests.support import oracle
from tests.support.factors import singles

#: The count of events, the decades of their shifts b/r, and a range of θ.
LISTS = {
    "one": (1, 0, 1, 0, 1),
    "weak": (40, 1.5, 3, 0, 30),
    "strong": (30, -3, 0, 0, 80),
    "mixed": (60, -1, 2.5, 2, 70),
    "about the mode": (60, 0, 1, 56, 57),
    "two chunks": (520, 0, 3, 300, 310),
}


@pytest.fixture(params=LISTS)
def case(request):
    count, low, high, start, stop = LISTS[request.param]
    rng = random.Random(count)
    shifts = [mpq(int(9999 * 10 ** rng.uniform(low, high)), 9999) for _ in range(count)]
    with oracle.precision(600):
        yield shifts, oracle.Events([1 / s for s in shifts], 1), mpq(start), mpq(stop)


def short_sums(values, weights, width):
    """Power sums that use up their allowance."""
    return [total - 12 * sum(weights) for total in power_sums(values, weights, width)]


def spoilt_exponential(rates, point, width, power=80):
    """A series with a large error, all of it in a high power, where the derivative feels it."""
    terms, error, *_ = exponential(rates, point, width)
    wrong = mpz(1) << width - 22
    return Polynomial(terms + [mpz(0)] * (power - len(terms)) + [wrong], error + wrong, width)


@pytest.mark.parametrize(
    ("prec", "stand_in"),
    [
        (28, {}),
        (70, {}),
        (28, {"power_sums": short_sums}),
        (28, {"exponential": spoilt_exponential}),
    ],
    ids=["28", "70", "short sums", "spoilt exponential"],
)
def test_a_series_holds_the_function_its_slope_and_its_integrals(monkeypatch, case, prec, stand_in):
    oracle.keep_guard_bits(monkeypatch, event_series)
    for name, function in stand_in.items():
        monkeypatch.setattr(event_series, name, function)
    shifts, model, start, stop = case
    series = Series(singles(shifts), start, stop, prec)
    centre = oracle.ball(series.centre)
    unit = model.pdf(centre)
    for share in (0, mpq(1, 99), mpq(1, 3), mpq(1, 2), mpq(5, 7), 1):
        theta = start + share * (stop - start)
        at = oracle.ball(theta)
        assert oracle.holds(series.value(theta), model.pdf(at) / unit)
        assert oracle.holds(series.area(theta), (model.sf(centre) - model.sf(at)) / unit)
        with suppress(Undecided):
            assert oracle.holds(series.dlogpdf(theta), model.dlogpdf(at))
        for end, outside in (
            (start, 1 - model.sf(oracle.ball(start))),
            (stop, model.sf(oracle.ball(stop))),
        ):
            with suppress(Undecided):
                assert oracle.holds(series.tail_bound(end, theta), outside / unit)


def test_the_slope_holds_at_the_end_of_the_range_however_high_the_power_in_error(monkeypatch):
    monkeypatch.setattr(event_series, "exponential", partial(spoilt_exponential, power=20_000))
    slope = Series(singles([mpq(9)]), mpq(0), mpq(1), 60).dlogpdf(mpq(1))
    assert oracle.holds(slope, oracle.ball(mpq(-9, 10)))


@pytest.mark.parametrize("size", [0.03, 0.12, 3])
def test_a_short_product_is_within_its_error_though_each_factor_was_rounded_down(size):
    steps = [mpz(int(size * 2**90) + 7 ** (k + 18)) for k in range(12)]
    leaf, truth = event_series._leaf(steps, 90), fmpq_poly([2**90])
    for a in steps:
        truth *= fmpq_poly([1, (int(a) + fmpq(99, 100)) / 2**90])
    assert truth(1) - int(leaf.norm) <= int(leaf.error)


@pytest.mark.parametrize("count", [1, 2, 12])
@pytest.mark.parametrize("size", [2**-9, 0.5, 3])
def test_its_error_covers_its_worst_case(monkeypatch, size, count):
    monkeypatch.setattr(Polynomial, "trimmed", lambda self: self)
    leaf = event_series._leaf([mpz(size * 2**30)] * count, 30)
    assert oracle.product_worst_case([(1, mpq(size))] * count, [0, 1]) <= int(leaf.error)


@pytest.mark.parametrize("cases", [30, pytest.param(1000, marks=pytest.mark.slow)])
def test_the_evaluation_of_an_exact_polynomial_covers_its_worst_case(monkeypatch, cases):
    oracle.keep_guard_bits(monkeypatch, event_series)
    rng = random.Random(1)
    for _ in range(cases):
        size, signs = rng.choice([1, 2**30, 2**40, 2**60]), rng.choice([[1], [-1, 1], [0, 0, 1]])
        rest = [rng.choice(signs) * size for _ in range(rng.choice([0, 1, 2, 5, 30, 100]))]
        exact = Polynomial(list(map(mpz, [2**40, *rest])), mpz(0), 40)
        monkeypatch.setattr(Series, "_expand", lambda *_, exact=exact: exact)
        series = Series(singles([]), mpq(-1), mpq(1), 40)
        series._relative_error = Ball.of(0, 40)
        theta = rng.choice([mpq(-1), mpq(1), mpq(rng.randint(-9, 9), 10)])
        y, half = oracle.ball(theta / series._half), oracle.ball(series._half)
        function = arb_poly([2**40, *rest]) * arb(2) ** -40
        # Horner's rule rounds once for each power but the last, and y is up to a unit short.
        powers = [abs(y) ** k if k else arb(1) for k in range(len(rest) + 2)]
        value = sum(powers[:-2]) + abs(function.derivative()(y))
        assert value <= oracle.radius(series.value(theta)) * 2**40
        # The integral's coefficients are rounded too.
        area = sum(powers[:-1]) + sum(powers[1:]) + abs(function(y))
        assert area * half <= oracle.radius(series.area(theta)) * 2**40


def test_what_lies_beyond_is_bounded_only_after_a_fall_that_is_steep_enough():
    # For e^(−θ), which this nearly is, the chord's bound is exact at a fall by e.
    shifts = [mpq(10**9)]
    series, model = Series(singles(shifts), mpq(0), mpq(4), 40), oracle.Events([1], 10**9)
    decided = 0
    for tenths in range(40):
        with suppress(Undecided):
            truth = model.sf(oracle.ball(4)) / model.pdf(oracle.ball(2))
            assert oracle.holds(series.tail_bound(mpq(4), mpq(tenths, 10)), truth)
            decided += 1
    assert 20 < decided < 31


@pytest.mark.parametrize(
    "span", [(44, 140), (17, 81), (42, 80), None], ids=["left", "right", "both", "far"]
)
def test_an_expansion_holds_what_lies_outside_its_range(monkeypatch, span):
    """Its ranges are cut short here, so that the mass outside is far more than a rounding error."""
    shifts = [mpq(k % 7 + 1, 30) for k in range(60)]
    log_density = LogDensity(singles(shifts))
    if span:
        monkeypatch.setattr(log_density, "span", lambda drop: map(mpq, span))
        monkeypatch.setattr(event_expansion, "_USABLE_BITS", 1)
    expansion = Expansion(singles(shifts), log_density, 60)
    expansion._drop = 5

    with oracle.precision(900):
        model = oracle.Events([1 / s for s in shifts], 1)
        for theta in (0, mpq(1, 1000), 1, 12, mpq(121, 3), 90, 400):
            assert oracle.assert_describes(expansion, model, Ball.of(theta, 60))
        mean, square = model.moments()
        assert all(map(oracle.holds, expansion.moments(), (mean, square - mean * mean)))


@pytest.mark.parametrize(
    ("shifts", "span"), [([10**9], (0, 1.125)), ([mpq(1, 9)] * 400, (368, 432))], ids=["1", "400"]
)
def test_an_expansion_holds_the_moments_where_the_density_has_barely_fallen_enough(
    monkeypatch, shifts, span
):
    shifts = list(map(mpq, shifts))
    log_density = LogDensity(singles(shifts))
    monkeypatch.setattr(log_density, "span", lambda drop: map(mpq, span))
    expansion = Expansion(singles(shifts), log_density, 60)
    with oracle.precision(400):
        model, centre = oracle.Events([1 / s for s in shifts], 1), arb(sum(span) / 2)
        mean, square = model.moments()
        for power, truth in enumerate([mean - centre, square - 2 * centre * mean + centre**2], 1):
            assert oracle.holds(expansion._moment(power), truth / model.pdf(centre))


@pytest.mark.parametrize(("shift", "span"), [(900, None), (mpq(1, 9), (44, 140))], ids=str)
def test_a_far_tail_is_taken_on_its_own_side_or_not_at_all(monkeypatch, shift, span):
    shifts = [mpq(shift)] * 60
    log_density = LogDensity(singles(shifts))
    if span:  # Neither tail is then sharp anywhere.
        monkeypatch.setattr(log_density, "span", lambda drop: map(mpq, span))
    with oracle.precision(400):
        model = oracle.Events([1] * 60, shift)
        theta = Ball.of(10 if span else 30, 60)
        assert (
            oracle.assert_describes(Expansion(singles(shifts), log_density, 60), model, theta)
            or span
        )


@pytest.mark.parametrize("stand_in", [power_sums, short_sums])
def test_a_series_counts_each_factor_as_often_as_it_occurs(monkeypatch, stand_in):
    oracle.keep_guard_bits(monkeypatch, event_series)
    monkeypatch.setattr(event_series, "power_sums", stand_in)
    # The last shift has a_k = 1/2 exactly, where the two ways to multiply meet.
    factors = Factors([mpq(1, 3), mpq(900), mpq(50, 7), mpq(165, 16)], [3, 400, 1, 20])
    series = Series(factors, mpq(0), mpq(20), 28)
    with oracle.precision(300):
        model = oracle.Events([1 / s for s in factors.repeated()], 1)
        for theta in map(mpq, (0, 7, 20)):
            assert oracle.holds(series.value(theta), model.pdf(theta) / model.pdf(series.centre))


def test_an_expansion_counts_each_factor_as_often_as_it_occurs_in_and_outside_its_range():
    factors = Factors([mpq(0), mpq(1, 3), mpq(90)], [2, 70, 30])
    expansion = Expansion(factors, LogDensity(factors), 64)
    with oracle.precision(900):
        model = oracle.Events([math.inf] * 2 + [3] * 70 + [mpq(1, 90)] * 30, 1)
        assert expansion.pdf(Ball.of(0, 64)).is_zero
        for theta in (mpq(1, 7), 80, 900):
            assert oracle.assert_describes(expansion, model, Ball.of(theta, 64))
