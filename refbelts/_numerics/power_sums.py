"""Sums of the powers of many small fixed-point numbers."""

import math
import operator

from gmpy2 import mpz, pack, unpack

from refbelts._numerics.ball import require


def power_sums(values: list[mpz], weights: list[int], width: int) -> list[mpz]:
    """Σ w·a^j for j = 1, 2, ..., until every a^j is under one unit; a = value/2^width ≤ 1/2.

    Each sum is short by under 16·Σw units. Writing j = i + m·k, the m low powers of a value are
    packed into one integer, so that one multiplication gives m terms.
    """
    largest = max(values)
    require(min(values) >= 0 and largest <= mpz(1) << width - 1)
    if not largest:
        return [largest]
    count = math.ceil(width / (width - math.log2(int(largest) + 1)))
    m, slot = math.isqrt(count) + 1, 2 * width + sum(weights).bit_length()
    low = [values]
    while len(low) < m:
        low.append([x * a >> width for x, a in zip(low[-1], values, strict=True)])
    packed = [pack(powers, slot) * w for w, *powers in zip(weights, *low, strict=True)]
    sums, high = unpack(sum(packed), slot), low[-1]
    sums += [mpz(0)] * (m - len(sums))
    while len(sums) < count:
        row = unpack(sum(map(operator.mul, packed, high)), slot)
        sums += [total >> width for total in row] + [mpz(0)] * (m - len(row))
        high = [x * a >> width for x, a in zip(high, low[-1], strict=True)]
    return sums
