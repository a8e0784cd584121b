"""Several bins: against Arb, against one count, and at the edges."""

import pickle
from fractions import Fraction

import pytest
from flint import arb, arb_poly
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from refbelts import (
    BinnedPosterior,
    EventPosterior,
    InputError,
    binned_cls,
    binned_interval,
    binned_sensitivity,
    map_intervals,
    poisson_interval,
)
from refbelts._models import MODELS
from tests.support import oracle
from tests.support.certified import certified
from tests.support.published import published_rows
from tests.support.strategies import decimals

METHODS = list(MODELS["binned"].methods)
PYHF = [51, 48], [50, 52], [12, 11]

#: A count, a background, a signal and the background's relative error.
bins = st.tuples(st.integers(0, 40), decimals(0.01, 30, 2), decimals(0.1, 5, 1), decimals(0, 1, 1))


def lists(rows):
    counts, backgrounds, signals, relative = map(list, zip(*rows, strict=True))
    errors = [b * share for b, share in zip(backgrounds, relative, strict=True)]
    return {
        "counts": counts,
        "backgrounds": backgrounds,
        "signals": signals,
        "background_errors": errors,
    }


@given(st.lists(bins, min_size=2, max_size=4), st.sampled_from(METHODS), st.integers(1, 30))
def test_arb_proves_the_digits_and_the_order_of_the_bins_does_not_matter(rows, method, digits):
    interval = binned_interval(**lists(rows), method=method, digits=digits)
    assert certified(interval)
    assert str(binned_interval(**lists(rows[::-1]), method=method, digits=digits)) == str(interval)


@given(bins, st.sampled_from(METHODS))
def test_one_bin_equals_one_count_even_beside_a_bin_with_no_signal(row, method):
    n, b, s, relative = row
    one = poisson_interval(n, b, background_error=b * relative, exposure=s, method=method)
    assert str(binned_interval(**lists([row, (7, 5, 0, 0.5)]), method=method)) == str(one)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("n", [0, 4, 10**6, 10**29])
def test_a_count_split_into_like_bins_keeps_its_interval(method, n):
    b = n * Fraction(9, 10) + 2
    split = binned_interval([n // 4, n - n // 4], [b / 2] * 2, [0.5, 0.5], method=method)
    assert str(split) == str(poisson_interval(n, b, method=method))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "inputs",
    [
        ([10**30, 10**29], [10**30 - 10**15, 10**29], [1, 3]),
        ([10**30, 10**29], [10**29, 10**28], [1, 3]),
        ([10**12, 3, 0], [10**12, 0, 0], [1, 3, 2]),
        ([900, 2], [5, "1e-30"], [1, "1e-20"]),
    ],
    ids=["weak", "strong", "no-background", "far-apart"],
)
def test_arb_proves_extreme_bins(inputs, method):
    assert certified(binned_interval(*inputs, method=method))


def test_known_backgrounds_are_the_events_of_section_6():
    # Σs = 4 and Σb = 5, so the ratios are (3/4)/(2/5) and (1/4)/(3/5), and θ = 4μ.
    events = EventPosterior([Fraction(15, 8)] * 70 + [Fraction(5, 12)] * 30, 5)
    posterior = BinnedPosterior([70, 30], [2, 3], [3, 1])
    for theta in (1, 80, 100, 400):
        assert posterior.cdf(theta / 4) == events.cdf(theta)
        assert posterior.sf(theta / 4) == events.sf(theta)


def test_the_posterior_with_errors_equals_its_sum_over_background_counts():
    counts, means, errors, shares = (150, 120, 2), (100, 80, 0), (20, 120, 0), (2, 5, 1)
    posterior = BinnedPosterior(counts, means, shares, background_errors=errors)
    with oracle.precision(600):
        product = arb_poly([1])
        for n, b, error, s in zip(counts, means, errors, shares, strict=True):
            pmf = oracle.count_masses(mpq(b), mpq(error**2, b), n) if b else [1] + [0] * n
            product *= arb_poly([pmf[n - j] * arb(s) ** j / arb.fac_ui(j) for j in range(n + 1)])
        terms = enumerate(product.coeffs())
        total = sum(a * arb.fac_ui(m) / arb(8) ** (m + 1) for m, a in terms)
        for mu in ("1e-9", "3", "17", "200"):
            at = oracle.ball(Fraction(mu))
            assert oracle.is_rounded(posterior.pdf(mu), product(at) * (-8 * at).exp() / total, 20)


def test_two_peaks_refuse_the_shortest_interval_and_the_mode_but_no_quantile():
    # The first bin's 30 counts are either a far tail of its background, or signal.
    inputs = lists([(30, 1, 4, 3), (0, 1, 1, 0)])
    posterior = BinnedPosterior(**inputs)
    assert posterior.pdf(0) > posterior.pdf(4) < posterior.pdf(6)
    for call in (posterior.mode, lambda: binned_interval(**inputs)):
        with pytest.raises(InputError, match=r"two peaks.* upper or equal-tailed"):
            call()
    assert certified(binned_interval(**inputs, method="upper"))


def test_an_error_above_its_background_is_no_bar_to_a_shortest_interval_with_one_peak():
    assert certified(binned_interval([6, 2], [0.2, 2], [3, 3], background_errors=[0.6, 0.5]))


def test_cls_is_the_tail_at_each_limit():
    settings = {"background_errors": [3, 7], "digits": 25}
    observed = binned_interval(*PYHF, method="asymptotic-cls", **settings).upper
    bands = binned_sensitivity(*PYHF[1:], counts=PYHF[0], **settings)
    limits = (
        bands.two_sigma[0],
        bands.one_sigma[0],
        bands.median,
        bands.one_sigma[1],
        bands.two_sigma[1],
    )
    values = [binned_cls(mu, *PYHF, background_errors=[3, 7]) for mu in (observed, *limits)]
    tails = [values[0].observed, *(each.expected[k] for k, each in enumerate(values[1:]))]
    assert set(map(str, tails)) == {"0.10000000000000000000"}


@pytest.mark.parametrize("mu", ["0.3", "2"], ids=["below", "at"])
def test_up_to_the_best_fit_cls_is_half_over_the_normal_cdf_of_a(mu):
    with oracle.precision(200):
        x = oracle.ball(Fraction(mu))
        a = (2 * (3 * x - 4 * (1 + x / 2).log() - 5 * (1 + x / 5).log())).sqrt()
        truth = 1 / (2 * oracle.normal_cdf(a))
        assert oracle.is_rounded(binned_cls(mu, [8, 7], [4, 5], [2, 1]).observed, truth, 20)


def test_no_signal_is_never_excluded():
    assert binned_cls(0, *PYHF, digits=2).to_dict()["expected"] == ["1.0"] * 5


def test_with_no_count_and_no_background_the_cls_limit_is_half_z_squared():
    interval = binned_interval(
        [0, 0], [0, 0], [0.5, 0.5], method="asymptotic-cls", cl="3sigma", digits=1
    )
    assert str(interval) == "[0, 4]"  # 4.5 goes to the even digit.


@pytest.mark.parametrize("cl", ["1e-20", "0.1", "0.5", "5sigma"])
@pytest.mark.parametrize("counts", [(0, 1), (51, 48), (90, 80)])
def test_arb_proves_a_cls_limit_at_any_level(counts, cl):
    settings = {"background_errors": [3, 0], "method": "asymptotic-cls", "cl": cl}
    assert certified(binned_interval(counts, *PYHF[1:], **settings))


def test_at_a_level_of_one_half_the_cls_limit_is_just_above_the_best_fit():
    interval = poisson_interval(10**9, 1.5, method="asymptotic-cls", cl=0.5, digits=9)
    assert str(interval.upper) == "999999999"


def test_a_bin_with_a_tiny_signal_and_no_background_counts_as_certain_signal():
    tiny, small = ([[3, 1], [0, 1], [share, 1]] for share in ("1e-1000", "1e-100"))
    assert binned_cls(1, *tiny).observed == binned_cls(1, *small).observed
    assert certified(binned_interval(*tiny, method="profile-likelihood-bounded", digits=8))


def test_a_mean_on_a_rounding_boundary_goes_to_the_even_digit():
    # θ^98·(θ + 561)·e^−θ has the mean 99·(100 + 561)/(99 + 561) = 99.15.
    assert str(BinnedPosterior([98, 1], [0, 280.5], [0.5, 0.5]).mean(digits=3)) == "99.2"


def test_pyhfs_published_values_are_reproduced():
    rows = published_rows("pyhf-cls.csv")
    assert len(rows) == 18
    for row in rows:
        n, s, b, errors = (
            row[k].split() for k in ("n", "signal", "background", "background_error")
        )
        if row["quantity"] == "cls_at_mu_1":
            result = binned_cls(1, n, b, s, background_errors=errors)
            values = result.observed, *result.expected
        else:
            settings = {"background_errors": errors, "cl": 0.95}
            upper = binned_interval(n, b, s, method="asymptotic-cls", **settings).upper
            bands = binned_sensitivity(b, s, counts=n, **settings)
            values = upper, *sorted([bands.median, *bands.one_sigma, *bands.two_sigma])
        ours = values[["observed", "-2", "-1", "median", "+1", "+2"].index(row["which"])]
        assert float(ours) == pytest.approx(float(row["published"]), rel=6e-5)


@pytest.mark.parametrize(
    ("inputs", "options", "message"),
    [
        (([1, 2], [1], [1, 1]), {}, "counts has 2, backgrounds has 1, signals has 2"),
        (([1], [1], [1]), {"background_errors": []}, "background_errors has 0"),
        (([1, 2], [1, 1], [0, 0]), {}, "no signal in any bin"),
        (([], [], []), {}, "no signal in any bin"),
        (([1, 2], [1, 0], [1, 0]), {}, r"counts\[1\] = 2 is impossible"),
        (([1.5], [1], [1]), {}, r"counts\[0\] = 1.5 is not a whole number"),
        (([1], [0], [1]), {"background_errors": [1]}, r"background_errors\[0\] = 1 is impossible"),
        (([1], [1], [1]), {"background_errors": ["5%"]}, "is a percentage"),
        ((3, 1, 1), {}, "is not a sequence"),
        (([1] * 10_001,) * 3, {}, "at most 10000"),
        (([9000, 1001], [9, 9], [1, 2]), {"background_errors": [1, 1]}, "10001 is past the limit"),
        (([900, 101], [9, 9], [1, 2]), {"digits": 301}, "at most 300"),
        (PYHF, {"method": "profile-likelihood"}, "nearest is profile-likelihood-bounded"),
        (PYHF, {"method": "cls"}, "two meanings.* upper .* asymptotic-cls"),
    ],
    ids=range(14),
)
def test_bad_bins_are_refused_with_the_reason(inputs, options, message):
    with pytest.raises(InputError, match=message):
        binned_interval(*inputs, **options)


def test_results_survive_pickling_and_can_be_computed_again():
    settings = {"background_errors": [3, 7], "digits": 6}
    for function, arguments in (
        (binned_interval, PYHF),
        (binned_cls, (1, *PYHF)),
        (binned_sensitivity, PYHF[1:]),
    ):
        result = function(*arguments, **settings)
        assert pickle.loads(pickle.dumps(result)) == result
        assert function(**result.to_dict()["inputs"], digits=6) == result
    posterior = pickle.loads(pickle.dumps(BinnedPosterior(*PYHF)))
    assert repr(posterior) == (
        "<BinnedPosterior counts = [51, 48], backgrounds = [50, 52], signals = [12, 11]>"
    )


def test_the_last_axis_of_an_array_holds_the_bins():
    counts, backgrounds, _ = PYHF
    signals = [[12, 11], [24, 22]]
    one, two = map_intervals(binned_interval, counts, backgrounds, signals, method="upper")
    assert float(one.upper) == 2 * float(two.upper)
    first, second = map_intervals(binned_cls, [2, 1], counts, backgrounds, signals)
    assert first.observed == second.observed
