"""Sums and products of positive numbers, in plain floating point with any exponent.

Nothing cancels, so each operation adds a relative error under 2^(2 − width), and counting the
operations bounds the error of the result. That is several times faster than a ball for each term.
"""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball, Undecided

#: The pair (man, exp) stands for man·2^exp, where man has at least `width` bits. Both are Python
#: ints: unlike gmpy2's, they can be shifted right by an amount of any size.
Float = tuple[int, int]


def rising_ratios(start: mpq, step: mpq, count: int) -> list[tuple[int, int]]:
    """(start + k·step)/(k + 1) for k from 0 to count − 1, as pairs of integers."""
    common = int(start.denominator * step.denominator)
    numerator, stride = int(start * common), int(step * common)
    return [(numerator + k * stride, (k + 1) * common) for k in range(count)]


def running_products(ratios: Iterable[tuple[int, int]], width: int) -> list[Float]:
    """The cumulative products 1, r_0, r_0·r_1, ... of positive ratios."""
    man, exp = 1 << width, -width
    products = [(man, exp)]
    for numerator, denominator in ratios:
        man *= numerator
        shift = width + 1 + denominator.bit_length() - man.bit_length()
        man = (man << shift if shift > 0 else man >> -shift) // denominator
        exp -= shift
        products.append((man, exp))
    return products


def running_sums(terms: Sequence[Float]) -> list[Float]:
    """The cumulative sums t_0, t_0 + t_1, ..."""
    sums = [terms[0]]
    man, exp = terms[0]
    for term, scale in terms[1:]:
        if scale > exp:
            man, exp = (man >> scale - exp) + term, scale
        else:
            man += term >> exp - scale
        sums.append((man, exp))
    return sums


def products(firsts: Iterable[Float], seconds: Iterable[Float], width: int) -> list[Float]:
    """The elementwise products, up to the length of the shorter sequence."""
    pairs = zip(firsts, seconds, strict=False)
    return [(a * b >> width - 1, p + q + width - 1) for (a, p), (b, q) in pairs]


def as_ball(value: Float, operations: int, width: int, prec: int) -> Ball:
    """A ball about a value that went through at most `operations` roundings.

    Its relative error is at most (1 + 2^(2 − width))^operations − 1 ≤ operations·2^(3 − width).
    """
    man, exp = value
    accurate_bits = width - operations.bit_length() - 3
    if accurate_bits < 1:
        raise Undecided
    return Ball(mpz(man), mpz((man >> accurate_bits) + 1), exp, prec)


def horner(coefficients: Sequence[Float], x: Ball, operations: int, width: int) -> Ball:
    """A polynomial at x > 0, highest power first. Each coefficient had `operations` roundings."""
    if x.sign <= 0:
        raise Undecided
    # Write x = m·2^power with 1 ≤ m < 2. Multiplying by m never shortens the total's mantissa.
    fraction_bits = x.man.bit_length() - 1
    factor, power = int(x.man), x.exp + fraction_bits
    man, exp = coefficients[0]
    for term, scale in coefficients[1:]:
        man = man * factor >> fraction_bits
        exp += power
        if scale > exp:
            man, exp = (man >> scale - exp) + term, scale
        else:
            man += term >> exp - scale
    accurate_bits = min(width, x.accuracy) if x.rad else width
    return as_ball((man, exp), operations + 3 * len(coefficients), accurate_bits, x.prec)
