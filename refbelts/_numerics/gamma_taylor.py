"""Integrate the gamma density by one Taylor step along x f′ = (n − x) f, where n = a − 1.

The number of terms is set by the precision alone, about four for each bit, whatever a is.
"""

import math

from gmpy2 import lcm, mpq, mpz

from refbelts._numerics.ball import Ball, require
from refbelts._numerics.elementary import exp, log


def taylor_step(a: mpq, x: mpq, h: mpq, prec: int) -> Ball:
    """∫ f(t)/f(x) dt from x to x + h, for |h| ≤ x/4.

    The terms t_k of f(x + h)/f(x) obey (k+1) t_(k+1) = (A − kB) t_k − C t_(k−1), where
    B = h/x, A = (a − 1 − x)·B and C = h·B. The same recurrence with every sign made positive is a
    majorant, whose sum is at most G = exp((|A| + C/2)/(1 − |B|)). So K roundings of one unit each
    grow to at most K·G/(1 − |B|) units.
    """
    require(4 * abs(h) <= x)
    relative = h / x
    linear, quadratic = (a - 1 - x) * relative, h * relative
    # G ≤ 2^growth_bits, since 1/ln 2 < 1.443.
    growth_bits = int((abs(linear) + quadratic / 2) / (1 - abs(relative)) * mpq(1443, 1000)) + 1
    fraction_bits = prec + growth_bits + 32
    # From this term on, each is at most 3/4 of the larger of the two before it.
    first_falling_term = int((abs(linear) + quadratic) / (mpq(3, 4) - abs(relative))) + 1

    denominator = lcm(linear.denominator, relative.denominator, quadratic.denominator)
    factor, stride, lag_factor = (
        (c * denominator).numerator for c in (linear, relative, quadratic)
    )
    previous, term = mpz(0), mpz(1) << fraction_bits
    total, divisor, k = term, denominator, 1
    while (
        k <= first_falling_term
        or term.bit_length() > growth_bits + 4
        or previous.bit_length() > growth_bits + 4
    ):
        previous, term = term, (factor * term - lag_factor * previous) // divisor
        factor -= stride
        divisor += denominator
        k += 1
        total += term // k
    # The terms left out sum to at most 2·Σ (3/4)^j = 6 times the larger of the last two true terms.
    rounding = mpz(2 * k) << growth_bits
    error = rounding + k + 6 * (rounding + (mpz(16) << growth_bits))
    return Ball(total, error, -fraction_bits, prec) * h


def taylor_tail(a: mpq, x: Ball) -> Ball:
    """The tail beyond an exact x, away from the peak, in units of the density at x.

    It needs a > 1, for a log-concave density. The step stays under x/4 if a is above 50·bits and x
    is within a tenth of a.
    """
    require(a > 1)
    start, n = x.exact_mid(), a - 1
    direction = 1 if start >= n else -1
    # Find the length L at which ln f has fallen by `drop`: slope·L + curvature·L²/2 = drop. The
    # curvature n/t² weakens along the step, by at most `curvature_ratio`.
    drop, slope = (x.prec + 8) * math.log(2), abs(float(n / start - 1))
    curvature = float(n / start**2)
    for curvature_ratio in (1, 1 + 1.25 * math.sqrt(2 * drop / float(n))):
        length = 2 * drop / (slope + math.sqrt(slope**2 + 2 * drop * curvature / curvature_ratio))
    h = direction * mpq(int(length) + 1)
    # The step must lead away from the peak, and be short enough for `taylor_step`.
    require(0 < h * direction <= start / 4)
    end = Ball.of(start + h, x.prec + int(n).bit_length())
    # The integral beyond the step's end is at most f/|(ln f)′| there, since f is log-concave.
    remainder = exp(n * log(end / start) - h) / (n / end - 1)
    return abs(taylor_step(a, start, h, x.prec)) + Ball.of(remainder.symmetric_hull, x.prec)
