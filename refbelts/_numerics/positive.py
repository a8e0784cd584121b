"""Sums and products of positive numbers, in plain floating point with any exponent.

Nothing cancels, so each operation adds a relative error under 2^(2 − width), and counting the
operations bounds the error of the result. That is several times faster than a ball for each term.
"""

from collections.abc import Iterable, Sequence

from gmpy2 import mpq, mpz

from refbelts._numerics.ball import Ball, Undecided

#: man·2^exp, where man has at least `width` bits. They are ints, which shift by any amount.
Float = tuple[int, int]


def rising_ratios(start: mpq, step: mpq, count: int) -> list[tuple[int, int]]:
    """(start + k·step)/(k + 1) for k from 0 to count − 1, as tops and bottoms."""
    unit = int(start.denominator * step.denominator)
    top, stride = int(start * unit), int(step * unit)
    return [(top + k * stride, (k + 1) * unit) for k in range(count)]


def running_products(ratios: Iterable[tuple[int, int]], width: int) -> list[Float]:
    """1, and the product of the first one, two, ... of the positive ratios."""
    man, exp = 1 << width, -width
    products = [(man, exp)]
    for top, bottom in ratios:
        man *= top
        shift = width + 1 + bottom.bit_length() - man.bit_length()
        man = (man << shift if shift > 0 else man >> -shift) // bottom
        exp -= shift
        products.append((man, exp))
    return products


def running_sums(terms: Sequence[Float]) -> list[Float]:
    """The sum of the first one, two, ... of the terms."""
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
    """Term by term, as far as the shorter goes."""
    pairs = zip(firsts, seconds, strict=False)
    return [(a * b >> width - 1, p + q + width - 1) for (a, p), (b, q) in pairs]


def as_ball(value: Float, operations: int, width: int, prec: int) -> Ball:
    """A value that is the result of at most so many operations in a row."""
    man, exp = value
    known = width - operations.bit_length() - 3
    if known < 1:
        raise Undecided
    return Ball(mpz(man), mpz((man >> known) + 1), exp, prec)


def horner(coefficients: Sequence[Float], x: Ball, operations: int, width: int) -> Ball:
    """A polynomial, highest power first, at x > 0. Its coefficients took so many operations."""
    if x.sign <= 0:
        raise Undecided
    # With x's mantissa between 1 and 2, the total never loses a bit.
    point = x.man.bit_length() - 1
    factor, power = int(x.man), x.exp + point
    man, exp = coefficients[0]
    for term, scale in coefficients[1:]:
        man = man * factor >> point
        exp += power
        if scale > exp:
            man, exp = (man >> scale - exp) + term, scale
        else:
            man += term >> exp - scale
    known = min(width, x.accuracy) if x.rad else width
    return as_ball((man, exp), operations + 3 * len(coefficients), known, x.prec)
