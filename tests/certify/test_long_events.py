import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from refbelts._certify.balls import precision
from refbelts._certify.events import Events
from refbelts._certify.long_events import LongEvents
from refbelts._certify.quadrature import integral

EIGHTHS = st.integers(0, 200).map(lambda k: fmpq(k, 8))


@settings(max_examples=10)
@given(st.lists(EIGHTHS.filter(bool), min_size=1, max_size=12), EIGHTHS, EIGHTHS)
def test_the_quadrature_encloses_what_the_whole_polynomial_gives(ratios, background, theta):
    ratios = [(ratio, 1 + k % 3) for k, ratio in enumerate(ratios)]
    grouped, whole = LongEvents(ratios, background), Events(ratios, background)
    for name in ("pdf", "cdf", "sf"):
        with precision(96):
            wide = getattr(grouped, name)(theta)
        with precision(400):
            narrow = getattr(whole, name)(theta)
        assert wide.overlaps(narrow)
        assert wide.rad() < 1e-15


def test_an_interrupt_during_a_quadrature_raises_keyboard_interrupt():
    def interrupted(z):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        integral(interrupted, arb(0), arb(1), 50)
