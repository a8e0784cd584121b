"""The coverage of on/off counts, against a literal sum over both counts."""

import pytest

from refbelts import InputError, onoff_interval
from refbelts._models import MODELS
from refbelts.coverage import onoff_coverage
from tests.support import literal


@pytest.mark.parametrize("method", MODELS["onoff"].methods)
def test_the_coverage_equals_a_literal_sum(method):
    b, scale = 0.6, 3
    pairs = [(n, m) for n in range(22) for m in range(8)]
    belt = [[float(x) for x in onoff_interval(*p, scale, method=method, digits=6)] for p in pairs]
    for theta in (0, 0.7, 3):
        total = sum(
            literal.poisson(n, theta + b) * literal.poisson(m, b / scale)
            for (n, m), (lower, upper) in zip(pairs, belt, strict=True)
            if lower <= theta <= upper
        )
        coverage = onoff_coverage(theta, b, scale, method=method, digits=9)
        assert float(coverage) == pytest.approx(total, abs=1e-8)


def test_with_neither_signal_nor_background_both_counts_are_zero():
    assert onoff_coverage(0, 0, 1) == 1
    assert onoff_coverage(0, 0, 1, method="equal-tailed") == 0


def test_no_equal_tailed_interval_reaches_below_the_lower_end_for_no_count():
    # That end is −ln 0.95 = 0.0513.
    assert onoff_coverage(0.0512, 1, 1, method="equal-tailed") == 0
    assert onoff_coverage(0.0514, 1, 1, method="equal-tailed", digits=3) > 0.34  # e^−1.0514


def test_a_tiny_level_is_refused():
    with pytest.raises(InputError, match=r"give 0\.1 or more"):
        onoff_coverage(0.5, 1, 1, cl=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((50, 51, 1), r"background \+ theta"), ((1, 11, 0.01), "background/scale"), ((1, 1), "scale")],
)
def test_work_past_a_limit_is_refused_at_once(arguments, message):
    with pytest.raises(InputError, match=message):
        onoff_coverage(*arguments)
