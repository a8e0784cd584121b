"""Cases for the incomplete gamma function and the normal quantile."""

from fractions import Fraction
from math import isqrt

from tools.golden_cases.picks import Picks, grid, nines, rows


def gamma_tails() -> Picks:
    """Both tails, in each region for which codes keep a separate algorithm."""
    yield from grid("0.5 1 2 3 4.5 6 11 21 51", "0.1 1 2.88 5 10 25 60", tags="everyday")
    yield from grid("1e-300 1e-20 1e-6 0.01 0.3", "1e-300 1e-10 0.5 1.1 30")
    yield from grid("0.5 1 4 100", "0")
    yield from grid("1 2.5 10", "1e-300 1e-17 1e-5 200 700 746 800 10000")
    yield from grid("101 171 172 200.5", "0.001 1 50 400 746 2000")
    yield from rows("1000 100, 1000 3000, 10000 5000, 10000 20000, 1e6 9e5, 1e6 1.1e6")
    for a in (101, 172, 1000, 10**4, 10**5):
        yield from grid([a], [a + k * isqrt(a) for k in (-5, -1, 0, 1, 5)], tags="transition")
        yield from grid([a], (a - 1, a - Fraction(3, 10), a + 1), tags="transition")
    for a in (10**6, 10**9, 10**12, 2**53 + 1, 10**20, 10**29):
        yield from grid([a], [a + k * isqrt(a) for k in (-3, 0, 2)], tags="transition")
        yield from grid([a], [a + 30 * isqrt(a)])


def normal_ppf() -> Picks:
    """The centre, the points where rational approximations hand over, and both tails."""
    usual = (
        "0.001 0.005 0.01 0.02425 0.025 0.05 0.075 0.08 0.1 0.1353 0.15865 0.2 0.25 0.3 0.4 0.45"
    )
    for p in map(Fraction, usual.split()):
        yield from grid((p, 1 - p), tags="everyday")
    yield from grid("0.5 0.00135 0.99865 1e-4 0.9999 1e-5 1e-6 2.8665e-7", tags="everyday")
    for k in (3, 6, 10, 15, 17, 30):
        offset = Fraction(1, 10**k)
        yield from grid((Fraction(1, 2) - offset, Fraction(1, 2) + offset), tags="near-half")
    yield from grid([nines(k) for k in (7, 8, 9, 10, 12, 14, 15, 16, 17, 20, 30, 100)])
    yield from grid([f"1e-{k}" for k in (17, 18, 20, 25, 30, 40, 50, 75, 100, 150, 200, 250, 300)])
    # The least normal double, the subnormals, and what rounds to 0.
    yield from grid("2.2250738585072014e-308 1e-310 1e-320 5e-324 1e-324 1e-400 1e-1000")
