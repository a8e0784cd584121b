"""The proofs for several bins, against closed forms and exact root counts."""

from itertools import pairwise

import pytest
import sympy
from flint import arb, fmpq, fmpq_poly
from hypothesis import example, given, settings
from hypothesis import strategies as st

from refbelts import golden
from refbelts._certify.balls import NoProof, precision
from refbelts._certify.binned import UncertainBins, binned_posterior
from refbelts._certify.claims import Claim
from refbelts._certify.inputs import Inputs
from refbelts._certify.judge import judge
from refbelts._certify.likelihood import Bin
from refbelts._certify.models import read_posterior
from refbelts._certify.posteriors import Poisson

#: The first bin's excess is signal or an upward fluctuation of its background, and the second bin
#: saw none of its signal.
TWO_PEAKS = {
    "counts": ["30", "0"],
    "backgrounds": ["0.1", "1"],
    "signals": ["1", "0.1"],
    "background_errors": ["3", "0"],
}


def verdicts(suite, inputs, outputs, digits):
    return {f.output: f.verdict for f in judge(Claim("", suite, inputs, outputs, digits))}


def has_one_peak(posterior):
    """By exact isolation of the positive roots of P′ − P, the slope of e^−θ·P(θ)."""
    polynomial = posterior.polynomial(fmpq_poly)
    slope = polynomial.derivative() - polynomial
    exact = sympy.Poly(
        [sympy.Rational(str(c)) for c in reversed(slope.coeffs())], sympy.Symbol("x")
    )
    lowest = next(c for c in slope.coeffs() if c)
    roots = exact.intervals(inf=0)
    changes = sum(order % 2 for (_, high), order in roots if high > 0)
    return changes == (1 if lowest > 0 else 0)


UNCERTAIN_BINS = st.lists(
    st.tuples(st.integers(1, 14), st.integers(1, 40), st.integers(0, 60), st.integers(1, 9)),
    min_size=1,
    max_size=3,
)


@settings(max_examples=40)
@given(UNCERTAIN_BINS, st.integers(0, 9))
@example([(14, 1, 90, 4)], 3)
@example([(7, 1, 3, 3), (19, 2, 30, 7)], 5)
def test_one_peak_is_proved_exactly_when_the_slope_changes_sign_at_most_once(rows, empty_signal):
    bins = [Bin(fmpq(n), fmpq(b, 10), fmpq(a, 3), fmpq(s)) for n, b, a, s in rows]
    posterior = UncertainBins(bins, sum(each.signal for each in bins) + empty_signal)
    if has_one_peak(posterior):
        posterior.require_unimodal()
    else:
        with pytest.raises(NoProof):
            posterior.require_unimodal()


def test_one_peak_is_proved_where_descartes_rule_allows_three_roots():
    posterior = UncertainBins([Bin(fmpq(19), fmpq(1, 10), fmpq(3), fmpq(2))], fmpq(5))
    rises = [after > before for before, after in pairwise([*posterior.exact_weights(), 0])]
    assert sum(before != after for before, after in pairwise(rises)) >= 2
    assert has_one_peak(posterior)
    posterior.require_unimodal()


@pytest.mark.parametrize(
    "case", golden.cases("binned-uncertain-moments", tags="two-peaks"), ids=str
)
def test_the_golden_cases_that_are_tagged_so_have_two_peaks(case):
    assert not has_one_peak(read_posterior("binned-uncertain", Inputs(case.inputs)).posterior)


@pytest.mark.parametrize("method", ["shortest", "conservative"])
def test_no_shortest_interval_is_proved_for_two_peaks(method):
    inputs, ends = {**TWO_PEAKS, "cl": "0.9"}, {"lower": "0", "upper": "3E+1"}
    found = verdicts(f"binned-uncertain-{method}", inputs, ends, 1)
    assert found == {"lower": "not established", "upper": "not established"}


@pytest.mark.parametrize("total", [3001, 10**12, 10**30])
def test_bins_with_one_ratio_of_signal_to_background_have_the_posterior_of_their_sum(total):
    width = int(total**0.5)
    background = fmpq(total - width)
    shares = {total // 5: fmpq(1, 4), total - total // 5: fmpq(3, 4)}
    bins = binned_posterior([Bin(fmpq(n), background * s, signal=s) for n, s in shares.items()])
    one = Poisson(total, background)
    with precision(200):
        for name in ("pdf", "cdf", "sf"):
            for theta in (fmpq(width, 2), fmpq(3 * width)):
                value = getattr(bins, name)(theta)
                assert value.overlaps(getattr(one, name)(theta))
                assert value.rel_accuracy_bits() > 50
        assert arb(bins.moment(2)).overlaps(one.moment(2))


@pytest.mark.parametrize("method", ["asymptotic-cls", "profile-likelihood-bounded"])
def test_a_limit_that_is_exactly_halfway_rounds_to_even(method):
    # With no counts and no background q = a² = 2μΣs, so the limit at 3σ is 9/(2Σs) = 2.25.
    inputs = {"counts": ["0", "0"], "backgrounds": ["0", "0"], "signals": ["0.5", "1.5"]}
    for upper, expected in (("2.2", {}), ("2.3", {"upper": "refuted"})):
        ends = {"lower": "0", "upper": upper}
        assert verdicts(f"binned-{method}", {**inputs, "cl": "3sigma"}, ends, 2) == expected
