"""The proofs for bins of a shared efficiency error, of significances and of expected limits."""

from decimal import Context, Decimal
from fractions import Fraction
from itertools import islice, product

import mpmath
import pytest
import sympy
from flint import arb, fmpq, fmpq_poly
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from refbelts import InputError, binned_interval
from refbelts._certify import outcomes
from refbelts._certify.background import BackgroundCount
from refbelts._certify.balls import NoProof, precision
from refbelts._certify.binned import SharedEfficiency, UncertainBins
from refbelts._certify.claims import Claim
from refbelts._certify.digits import read_printed, refutation
from refbelts._certify.inputs import Inputs
from refbelts._certify.judge import judge
from refbelts._certify.likelihood import Bin
from refbelts._certify.suites import BANDS, SUITES


def bins(backgrounds, signals, counts=None, errors=None, **others):
    """The inputs of a claim, from lists with spaces between their entries."""
    lists = {
        "counts": counts,
        "backgrounds": backgrounds,
        "signals": signals,
        "background_errors": errors,
    }
    return {name: text.split() for name, text in lists.items() if text} | others


def verdicts(suite, inputs, outputs, digits):
    return {f.output: f.verdict for f in judge(Claim("", suite, inputs, outputs, digits))}


def assert_only_these_digits_are_proved(suite, inputs, texts, digits):
    """`texts` has the suite's first outputs. Each must be refuted if its last digit changes."""
    values, context = list(SUITES[suite](Inputs(inputs)).values()), Context(digits)

    def is_proved(value, number):
        return not refutation(value, read_printed("", str(number)), digits, 64 + 4 * digits)

    for value, number in zip(values[: len(texts)], map(Decimal, texts), strict=True):
        assert is_proved(value, number), number
        wrong = [context.next_minus(number), context.next_plus(number)] if number else ["1E-300"]
        assert not any(is_proved(value, each) for each in wrong), number


def rounded(value, digits):
    return str(Context(digits).create_decimal(mpmath.nstr(value, digits + 15)))


#: From an independent computation in Arb.
REFERENCE = [
    (
        "binned-efficiency-upper",
        bins("1.5 0.4 2.1", "2 1 0.5", counts="5 0 2", efficiency_error="0.15", cl="0.95"),
        "0 2.77643100133596072805571346845",
        30,
    ),
    (
        "binned-efficiency-shortest",
        bins("5 4", "3 2", counts="20 12", errors="1 1", efficiency_error="0.15", cl="0.95"),
        "2.37570261051967040181413303226 8.02015792203959942650421915579",
        30,
    ),
    (
        "binned-efficiency-upper",
        bins("50 52", "12 11", counts="51 48", errors="3 7", efficiency_error="0.15", cl="0.95"),
        "0 1.11651749321646960663621100645",
        30,
    ),
    (
        "binned-uncertain-significance",
        bins("5 4", "3 2", counts="20 12", errors="1 1"),
        "5.12915858562929094802821531615",
        30,
    ),
    (
        "binned-significance",
        bins("1.5 0.4 2.1", "2 1 0.5", counts="5 0 2"),
        "1.53762502061103056816780690892",
        30,
    ),
    (
        "binned-uncertain-significance",
        bins("50 52", "12 11", counts="51 48", errors="3 7"),
        "0",
        30,
    ),
    (
        "binned-uncertain-expected-significance",
        bins("50 52", "12 11", errors="3 7"),
        "1.82369662056099390446151640807",
        30,
    ),
    (
        "binned-uncertain-expected-significance",
        bins("2500", "25", errors="2.5"),
        "0.498545256004541714431818836123",
        30,
    ),
    (
        "sensitivity-binned-upper",
        bins("1.5 0.4 2.1", "2 1 0.5", cl="0.95"),
        "0.908624141081705 1.10482762414048 1.48240640703833 2.05072088450473 2.81483588223871",
        15,
    ),
    (
        "sensitivity-binned-uncertain-upper",
        bins("1.7 0.33 0.3", "5.5 0.4 31", errors="0.25 0.11 0.09", cl="0.9"),
        "0.0624006800269389 0.0675123582445973 0.0731779069512385 "
        "0.109247664559663 0.155603997988808",
        15,
    ),
    (
        "sensitivity-binned-efficiency-shortest",
        bins("0.8 2.2", "1 1.7", efficiency_error="0.1", cl="0.9"),
        "0.871519329593562 1.05424018771974 1.57234544749870 2.39182616340436 3.45650745989485",
        15,
    ),
]


@pytest.mark.parametrize(("suite", "inputs", "texts", "digits"), REFERENCE)
def test_reference_values_are_proved_and_their_neighbours_refuted(suite, inputs, texts, digits):
    assert_only_these_digits_are_proved(suite, inputs, texts.split(), digits)


def test_the_posterior_with_an_efficiency_error_is_the_integral_of_its_definition():
    # One bin has no background and one no count. The prior of e has the shape 25.
    inputs = bins("1.5 0 2", "2 1 0.5", "2 1 0", efficiency_error="0.2")
    with mpmath.workdps(30):
        # The likelihood is e^(−3.5x)·x·(2x + 1.5)² at x = eμ, and x^j·e^(−3.5x) has a closed mean.
        def shape(mu):
            terms = {1: 2.25, 2: 6, 3: 4}.items()
            return sum(c * mu**j * mpmath.rf(25, j) / (25 + 3.5 * mu) ** (25 + j) for j, c in terms)

        def integral(start, power=0):
            return mpmath.quad(lambda mu: mu**power * shape(mu) / shape(1), [start, 3, mpmath.inf])

        total = integral(0)
        tail, mean = integral(1) / total, integral(0, 1) / total
        distribution = [rounded(x, 12) for x in (1 / total, 1 - tail, tail)]
        moments = [rounded(x, 12) for x in (mean, mpmath.sqrt(integral(0, 2) / total - mean**2))]
    at_one = {**inputs, "theta": "1"}
    assert_only_these_digits_are_proved("binned-efficiency-posterior", at_one, distribution, 12)
    assert_only_these_digits_are_proved("binned-efficiency-moments", inputs, moments, 12)


@pytest.mark.parametrize("scale", [fmpq(0), fmpq(3, 2)])
def test_bins_with_one_ratio_and_an_efficiency_error_have_the_posterior_of_their_sum(scale):
    # Only known backgrounds add up, so an uncertain one stays in one bin.
    split = [Bin(fmpq(4), fmpq(1), signal=fmpq(1, 4)), Bin(fmpq(7), fmpq(3), signal=fmpq(3, 4))]
    if scale:
        split = [Bin(fmpq(11), fmpq(4), scale)]
    several = SharedEfficiency(UncertainBins(split, fmpq(1)), fmpq(1, 9))
    one = BackgroundCount(fmpq(4), scale).posterior(11, fmpq(1, 9))
    for theta in (fmpq(0), fmpq(9), fmpq(27)):
        assert several.exact(theta) == one.exact(theta) is not None
        assert several.slope_sign(theta) == one.slope_sign(theta)


def test_a_limit_with_an_efficiency_error_that_is_exactly_halfway_rounds_to_even():
    # With no counts the tail is (1 + θ/4)^−3, which is 1/8 at θ = 4, or μ = 4/3.2 = 1.25.
    inputs = bins("1 2", "3 0.2", "0 0", efficiency_error="0.5", cl="0.875")
    assert_only_these_digits_are_proved("binned-efficiency-upper", inputs, ["0", "1.2"], 2)


def test_there_is_no_standard_deviation_past_an_efficiency_variance_of_a_third():
    inputs = bins("1 2", "1 1", "1 1", efficiency_error="0.58")
    with pytest.raises(InputError, match="no standard deviation"):
        verdicts("binned-efficiency-moments", inputs, {"mean": "1", "std": "1"}, 1)


def has_one_peak(known, v):
    """By exact isolation of the roots of the slope of (1 − vy)^(1/v)·P(y) in 0 < y < 1/v."""
    coefficients, factor = [], fmpq(1)
    for j, c in enumerate(known.polynomial(fmpq_poly).coeffs()):
        coefficients.append(c * factor)
        factor *= 1 + j * v
    polynomial = fmpq_poly(coefficients)
    slope = (fmpq_poly([1, -v]) * polynomial.derivative() - polynomial).coeffs()
    exact = sympy.Poly([sympy.Rational(str(c)) for c in reversed(slope)], sympy.Symbol("y"))
    roots = exact.intervals(inf=0, sup=sympy.Rational(str(1 / v)))
    changes = sum(order % 2 for (_, high), order in roots if high > 0)
    return changes == (1 if next(filter(None, slope)) > 0 else 0)


@settings(max_examples=25)
@given(st.integers(2, 20), st.integers(1, 9), st.integers(1, 90), st.integers(0, 9), st.data())
def test_one_peak_is_proved_with_an_efficiency_error_exactly_when_there_is_one(n, b, a, rest, data):
    known = UncertainBins([Bin(fmpq(n), fmpq(b, 10), fmpq(a), fmpq(20))], fmpq(20 + rest))
    v = fmpq(data.draw(st.integers(1, 9)), 10) ** 2
    if has_one_peak(known, v):
        SharedEfficiency(known, v).require_unimodal()
    else:
        with pytest.raises(NoProof):
            SharedEfficiency(known, v).require_unimodal()


def test_a_large_efficiency_error_merges_two_peaks_and_a_small_one_does_not():
    known = UncertainBins([Bin(fmpq(19), fmpq(1, 10), fmpq(3), fmpq(2))], fmpq(34, 10))
    assert not known.is_unimodal
    assert has_one_peak(known, fmpq(1, 4))
    SharedEfficiency(known, fmpq(1, 4)).require_unimodal()
    assert not has_one_peak(known, fmpq(1, 10**4))
    with pytest.raises(NoProof):
        SharedEfficiency(known, fmpq(1, 10**4)).require_unimodal()


@pytest.mark.parametrize(("s", "b"), [("5", "2"), ("1e-20", "3"), ("1e20", "1e-5")])
def test_the_expected_significance_of_bins_is_the_root_of_the_sum_of_their_asimov_terms(s, b):
    with mpmath.workdps(120):
        signal, background = mpmath.mpf(s), mpmath.mpf(b)
        square = 2 * ((signal + background) * mpmath.log1p(signal / background) - signal)
        z = mpmath.sqrt(2 * square)
        figures = [rounded(z, 25)] + ([rounded(mpmath.ncdf(-z), 25)] if z < 100 else [])
    inputs = bins(f"{b} {b} 7", f"{s} {s} 0")
    assert_only_these_digits_are_proved("binned-expected-significance", inputs, figures, 25)


@pytest.mark.parametrize("counts", ["0 0", "1 3", "2 2", "3 1"])
def test_a_deficit_or_a_best_fit_of_exactly_zero_has_no_significance(counts):
    inputs = bins("2 2", "1 1", counts)
    assert_only_these_digits_are_proved("binned-significance", inputs, ["0", "0.50000"], 5)


def test_a_deficit_has_no_significance_where_a_fitted_background_is_the_root_of_one():
    # With no count and b = 1, the discriminant of the background's quadratic at μ = 0 is 1.
    inputs = bins("1 3", "1 1", "0 0", errors="0.5 1")
    assert_only_these_digits_are_proved("binned-uncertain-significance", inputs, ["0", "0.50"], 2)


@pytest.mark.parametrize(
    ("suite", "counts"), [("binned-significance", "1 0"), ("binned-expected-significance", None)]
)
def test_a_count_with_no_background_has_no_finite_z_and_a_p_value_of_zero(suite, counts):
    inputs = bins("0 2", "1 1", counts)
    assert verdicts(suite, inputs, {"asymptotic_p_value": "0"}, 3) == {}
    assert verdicts(suite, inputs, {"asymptotic_p_value": "1E-99"}, 3) != {}
    with pytest.raises(InputError, match="outputs must be"):
        verdicts(suite, inputs, {"asymptotic_p_value": "0", "z_likelihood_ratio": "9"}, 3)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 6)), min_size=1, max_size=3))
@example([(10, 2), (10, 2)])
def test_outcomes_come_once_each_and_likeliest_first_with_their_probabilities(rows):
    counts = [BackgroundCount(fmpq(b, 10), fmpq(a if b else 0, 2)) for b, a in rows]
    laws = [
        stats.nbinom(b / (5 * a), 2 / (2 + a)) if a and b else stats.poisson(b / 10)
        for b, a in rows
    ]
    with precision(80):
        found = list(islice(outcomes.likeliest_first(counts, exact=True), 60))
    listed = {outcome: float(arb(probability)) for outcome, probability in found}
    assert len(listed) == len(found)
    tables = [law.pmf(range(70)) for law in laws]
    neighbours = {
        tuple(max(n + step, 0) for n, step in zip(outcome, steps, strict=True))
        for outcome in listed
        for steps in product((-1, 0, 1), repeat=len(rows))
    }
    for outcome in neighbours:
        probability = 1.0
        for table, n in zip(tables, outcome, strict=True):
            probability *= table[n]
        if outcome in listed:
            assert listed[outcome] == pytest.approx(probability, rel=1e-10, abs=0)
        else:
            assert probability <= min(listed.values()) * (1 + 1e-10)


def sorted_bands(backgrounds, signals, most, pmf, **options):
    """The five quantiles from every outcome up to `most` counts a bin, sorted by their limits."""
    limits = []
    for counts in product(range(most + 1), repeat=len(signals)):
        end = binned_interval(counts, backgrounds, signals, digits=8, **options).to_dict()["upper"]
        limits.append((Decimal(end), pmf(0, counts[0]) * pmf(1, counts[1])))
    missing, bands = 1 - sum(p for _, p in limits), []
    for k in BANDS.values():
        level, total = Fraction(stats.norm.cdf(k)), 0
        for end, probability in sorted(limits):
            before, total = total, total + probability
            if total >= level:
                assert before + missing < level, "the outcomes that are left out could matter"
                bands.append(str(end))
                break
    return bands


@pytest.mark.parametrize(
    "method", ["upper", "shortest", "conservative", "equal-tailed", "profile-likelihood-bounded"]
)
def test_the_bands_are_those_of_the_sorted_limits_of_all_outcomes(method):
    def pmf(i, n):
        return stats.nbinom.pmf(n, 4, 1 / 1.1) if i else stats.poisson.pmf(n, 0.3)

    inputs = bins("0.3 0.4", "1 3", errors="0 0.2", cl="0.9")
    options = {"method": method, "background_errors": ["0", "0.2"]}
    bands = sorted_bands(inputs["backgrounds"], inputs["signals"], 4, pmf, **options)
    assert_only_these_digits_are_proved(f"sensitivity-binned-uncertain-{method}", inputs, bands, 8)


def median_is(inputs, counts):
    """Whether the median `upper` limit is proved to be the limit of those counts."""
    end = binned_interval(counts, method="upper", digits=12, **inputs).to_dict()["upper"]
    median = SUITES["sensitivity-binned-uncertain-upper"](Inputs(inputs))["median"]
    return not refutation(median, read_printed("", end), 12, 128)


def test_the_median_is_the_lower_limit_where_the_probability_reaches_exactly_a_half():
    # Pr(K = n) = 2^−(n + 1). No counts have 1/4, and the two equal limits of one count 1/8 each.
    inputs = bins("1 1", "1 1", errors="1 1", cl="0.9")
    assert median_is(inputs, [1, 0])
    assert not any(median_is(inputs, counts) for counts in ([0, 0], [1, 1], [2, 0]))


def test_a_probability_of_a_half_is_exact_though_no_bin_has_a_rational_one():
    # Each bin has no count with the probability 2^(−1/4).
    inputs = bins("0.25 0.25 0.25 0.25", "1 2 3 4", errors="0.5 0.5 0.5 0.5", cl="0.9")
    assert median_is(inputs, [0, 0, 0, 0])
    assert not median_is(inputs, [1, 0, 0, 0])


def test_bins_with_one_ratio_have_the_expected_limits_of_their_sum():
    # For b = 3, the five quantiles of the count are 0, 1, 3, 5 and 7.
    with mpmath.workdps(30):

        def limit(n):
            def tail(theta):
                return mpmath.gammainc(n + 1, 3 + theta) / mpmath.gammainc(n + 1, 3) - 0.1

            return rounded(mpmath.findroot(tail, (2, 12), solver="illinois") / 30, 10)

        bands = [limit(n) for n in (0, 1, 3, 5, 7)]
    inputs = bins("0.1 " * 30 + "5", "1 " * 30 + "0", cl="0.9")
    assert_only_these_digits_are_proved("sensitivity-binned-upper", inputs, bands, 10)


def test_an_expected_limit_that_is_exactly_halfway_rounds_to_even():
    # With no counts W = 2μΣs, so the limit at 3σ is 2.25. They have the probability e^−0.02.
    inputs = bins("0.01 0.01", "0.5 1.5", cl="3sigma")
    suite = "sensitivity-binned-profile-likelihood-bounded"
    assert_only_these_digits_are_proved(suite, inputs, ["2.2"] * 5, 2)


def test_an_expected_limit_that_needs_too_many_outcomes_is_not_established(monkeypatch):
    monkeypatch.setattr(outcomes, "_MOST_OUTCOMES", 2)
    inputs, claimed = bins("5 6", "1 2", cl="0.9"), dict.fromkeys(BANDS, "2")
    found = verdicts("sensitivity-binned-upper", inputs, claimed, 1)
    assert set(found.values()) == {"not established"}


def test_the_true_expected_limit_takes_no_counts():
    inputs = bins("1 2", "1 1", "0 0", cl="0.9")
    with pytest.raises(InputError, match=r"counts.* has no meaning"):
        verdicts("sensitivity-binned-upper", inputs, dict.fromkeys(BANDS, "2"), 1)
