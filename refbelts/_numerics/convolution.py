"""The product of two polynomials with positive coefficients, each to full relative accuracy.

The coefficients span thousands of decades, so no one fixed point serves them all. Scaling the
variable by 2^t multiplies the k-th coefficient by 2^(kt), which makes another run of them the
largest. Each run comes from one product of big integers (Kronecker substitution).
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from gmpy2 import pack, unpack

from refbelts._numerics.positive import Float


def convolve(first: Sequence[Float], second: Sequence[Float], width: int) -> list[Float]:
    """c_m = Σ first[k]·second[m − k]. This adds a relative error under 2^(2 − width)."""
    size = len(first) + len(second) - 1
    # The Newton polygon of a product has the slopes of both factors' polygons.
    slopes = [*sorted(_polygon_slopes(first) + _polygon_slopes(second), reverse=True), 0.0]
    length_bits = min(len(first), len(second)).bit_length()
    spare = max(width, 128)
    result: list[Float] = []
    while (m := len(result)) < size:
        tilt, bits = -round(slopes[min(m, size - 2)]), width + spare
        (a, a_start, a_exp), (b, b_start, b_exp) = (_fixed(p, tilt, bits) for p in (first, second))
        slot = 2 * bits + length_bits
        product = unpack(pack(a, slot) * pack(b, slot), slot)
        # Each factor is below 2^bits and short by under 1, so each term is short by under
        # 2^(bits + 1). A sum is kept if that leaves it `width` bits.
        needed = bits + 1 + length_bits + width
        for value in product[m - a_start - b_start :] if m >= a_start + b_start else ():
            if value.bit_length() <= needed:
                break
            excess = value.bit_length() - width - 1
            result.append((int(value >> excess), a_exp + b_exp + excess - len(result) * tilt))
        if len(result) == m:
            spare *= 2
    return result


def _polygon_slopes(terms: Sequence[Float]) -> list[float]:
    """The steps, from each k to k + 1, of the least concave function above log2 terms[k]."""
    hull: list[tuple[int, float]] = []
    for k, (man, exp) in enumerate(terms):
        y = math.log2(man) + exp
        while len(hull) > 1:
            (k0, y0), (k1, y1) = hull[-2:]
            if (y1 - y0) * (k - k0) > (y - y0) * (k1 - k0):
                break
            hull.pop()
        hull.append((k, y))
    return [(y1 - y0) / (k1 - k0) for (k0, y0), (k1, y1) in pairwise(hull) for _ in range(k1 - k0)]


def _fixed(terms: Sequence[Float], tilt: int, bits: int) -> tuple[list[int], int, int]:
    """terms[k]·2^(k·tilt), rounded down to whole units of 2^exp so that each is below 2^bits.

    The zeros at both ends are left out. It gives the integers, the first k, and exp.
    """
    sizes = [man.bit_length() + exp + k * tilt for k, (man, exp) in enumerate(terms)]
    unit = max(sizes) - bits
    kept = [k for k, size in enumerate(sizes) if size > unit]
    values = []
    for k in range(kept[0], kept[-1] + 1):
        man, exp = terms[k]
        shift = exp + k * tilt - unit
        values.append(man << shift if shift >= 0 else man >> -shift)
    return values, kept[0], unit
