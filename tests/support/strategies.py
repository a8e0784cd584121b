from fractions import Fraction

from hypothesis import strategies as st


def decimals(low, high, places=3):
    unit = 10**places
    return st.integers(round(low * unit), round(high * unit)).map(lambda k: Fraction(k, unit))


counts = st.integers(0, 60)
backgrounds = st.one_of(st.integers(0, 30), decimals(0, 40))
measurements = decimals(-12, 12)
levels = st.one_of(decimals(0.01, 0.999), st.integers(3, 40).map(lambda k: 1 - Fraction(1, 10**k)))
ratio_lists = st.lists(decimals(0, 20), max_size=8)
