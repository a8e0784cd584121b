"""The incomplete gamma tails as direct sums, each in units of the density x^(a−1)e^(−x)/Γ(a).

They take about min(√(a·bits), bits/|ln(x/a)|) terms. Terms are integers in units of
2^−fraction_bits, and each step rounds down by less than one unit. So while the terms decrease, the
k-th is too small by at most k units, and a sum of K terms by at most K².
"""

from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball, require

_SPARE_BITS = 24


def ascending_sum(a: mpq, x: Ball) -> Ball:
    """P(a, x)/density = (x/a) Σ x^k/((a+1)···(a+k)), for an exact x > 0."""
    fraction_bits = x.prec + _SPARE_BITS
    step = a.denominator
    factor = x.man * step << max(x.exp, 0)
    shift = min(max(-x.exp, 0), 2 * fraction_bits + factor.bit_length())
    total = term = mpz(1) << fraction_bits
    divisor = a.numerator
    while term:
        divisor += step
        term = (term * factor >> shift) // divisor
        total += term
    count = (divisor - a.numerator) // step + 1
    # The terms left out fall faster than a geometric series of ratio x/(a + count). If the terms
    # first grow, their rounding errors grow with them, by at most the integer part of the sum.
    next_divisor = (divisor + step) << shift
    geometric_factor = next_divisor // (next_divisor - factor) + 1
    error = 2 * count * (count + geometric_factor + (total >> fraction_bits) + 2)
    return Ball(total, error, -fraction_bits, x.prec) * x / a


def descending_sum(a: mpq, x: Ball) -> Ball | None:
    """Q(a, x)/density = Σ (a−1)···(a−k)/x^k, for an exact x ≥ a − 1.

    The sum is finite if a is an integer. Otherwise it is asymptotic, and None says that its
    smallest term is too large.
    """
    fraction_bits = x.prec + _SPARE_BITS
    step = a.denominator
    shift = max(-x.exp, 0)
    divisor = x.man * step << max(x.exp, 0)
    # x ≥ a − 1, so that the terms fall from the start.
    require(divisor >= (a.numerator - step) << shift)
    total = term = mpz(1) << fraction_bits
    factor, stride = a.numerator << shift, step << shift
    count = 1 + max((a.numerator - 1) // step, 0)
    for done in range(1, count):
        factor -= stride
        term = term * factor // divisor
        if not term:
            count = done + 1
            break
        total += term
    else:
        if step == 1:
            return Ball(total, mpz(count * count), -fraction_bits, x.prec)
        sign = 1
        while term:
            factor -= stride
            if -factor > divisor:
                return None
            term, sign, count = term * -factor // divisor, -sign, count + 1
            total += sign * term
    # The remainder after a term t is t·Γ(c, x)/(x^(c−1)e^(−x)) with c = a − k, and
    # log-concavity bounds that ratio by 1/(1 − max(c − 1, 0)/x).
    geometric_factor = divisor // (divisor - max(factor - stride, 0)) + 1
    return Ball(total, count * (count + geometric_factor), -fraction_bits, x.prec)


def poisson_run_sum(first: int, anchor: int, last: int, mean: Ball) -> Ball:
    """Σ p(k)/p(anchor) over first ≤ k ≤ last, for an exact mean at which p(anchor) is largest."""
    fraction_bits = mean.prec + _SPARE_BITS
    shift = max(-mean.exp, 0)
    factor = mean.man << max(mean.exp, 0)
    # The terms must fall on both sides of the anchor.
    require(anchor == last or factor <= (anchor + 1) << shift)
    require(anchor == first or factor >= anchor << shift)
    total = term = mpz(1) << fraction_bits
    for k in range(anchor + 1, last + 1):
        if not (term := (term * factor >> shift) // k):
            break
        total += term
    term = mpz(1) << fraction_bits
    for k in range(anchor, first, -1):
        if not (term := (term * k << shift) // factor):
            break
        total += term
    return Ball(total, mpz((last - first + 1) ** 2), -fraction_bits, mean.prec)
