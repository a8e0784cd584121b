"""Integrate the gamma density by one Taylor step along x f′ = (n − x) f, where n = a − 1.

The number of terms is set by the precision alone, about four for each bit, whatever a is.
"""

import math

from gmpy2 import lcm, mpq, mpz

from refbelts._numerics.ball import Ball
from refbelts._numerics.elementary import exp, log


def taylor_step(a: mpq, x: mpq, h: mpq, prec: int) -> Ball:
    """∫ f(t)/f(x) dt from x to x + h, for |h| ≤ x/4.

    The terms t_k of f(x + h)/f(x) obey (k+1) t_(k+1) = (A − kB) t_k − C t_(k−1), with the
    constants below. With every sign made positive the same recurrence sums to at most
    G = exp((|A| + C/2)/(1 − |B|)), and K roundings then grow to at most K·G/(1 − |B|) units.
    """
    relative = h / x
    linear, quadratic = (a - 1 - x) * relative, h * relative
    growth = int((abs(linear) + quadratic / 2) / (1 - abs(relative)) * mpq(1443, 1000)) + 1
    width = prec + growth + 32
    # From this term on, each is at most 3/4 of the larger of the two before it.
    settled = int((abs(linear) + quadratic) / (mpq(3, 4) - abs(relative))) + 1

    unit = lcm(linear.denominator, relative.denominator, quadratic.denominator)
    factor, stride, back = ((c * unit).numerator for c in (linear, relative, quadratic))
    previous, term = mpz(0), mpz(1) << width
    total, divisor, k = term, unit, 1
    while k <= settled or term.bit_length() > growth + 4 or previous.bit_length() > growth + 4:
        previous, term = term, (factor * term - back * previous) // divisor
        factor -= stride
        divisor += unit
        k += 1
        total += term // k
    # The terms left out sum to at most six times the larger of the last two true terms.
    rounding = mpz(2 * k) << growth
    error = rounding + k + 6 * (rounding + (mpz(16) << growth))
    return Ball(total, error, -width, prec) * h


def taylor_tail(a: mpq, x: Ball) -> Ball:
    """The tail beyond an exact x, away from the peak, in units of the density at x.

    Domain: a above 50·bits and x within a tenth of a, so that the step stays under x/4.
    """
    start, n = x.exact_mid(), a - 1
    direction = 1 if start >= n else -1
    # Step to where ln f has dropped by `drop`. Its curvature thins by at most a quarter.
    drop, slope = (x.prec + 8) * math.log(2), abs(float(n / start - 1))
    curvature = float(n / start**2)
    for thinning in (1, 1 + 1.25 * math.sqrt(2 * drop / float(n))):
        length = 2 * drop / (slope + math.sqrt(slope**2 + 2 * drop * curvature / thinning))
    h = direction * mpq(int(length) + 1)
    end = Ball.of(start + h, x.prec + int(n).bit_length())
    # What lies beyond is at most f/|(ln f)′| there, since f is log-concave.
    beyond = exp(n * log(end / start) - h) / (n / end - 1)
    return abs(taylor_step(a, start, h, x.prec)) + Ball.of(beyond.symmetric_hull, x.prec)
