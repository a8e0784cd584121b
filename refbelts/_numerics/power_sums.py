"""Sums of the powers of many small fixed-point numbers."""

import math
import operator

from gmpy2 import mpz, pack, unpack


def power_sums(values: list[mpz], width: int) -> list[mpz]:
    """Σ a^j for j = 1, 2, ..., until every a^j is under one unit; a = value/2^width ≤ 1/2.

    Each sum is too small by under 16 units for each value. Writing j = i + m·k, the m low powers of
    a value are packed into one integer, so that one multiplication gives m terms.
    """
    largest = max(values)
    if not largest:
        return [largest]
    count = math.ceil(width / (width - math.log2(int(largest) + 1)))
    m, slot = math.isqrt(count) + 1, 2 * width + len(values).bit_length()
    low = [values]
    while len(low) < m:
        low.append([x * a >> width for x, a in zip(low[-1], values, strict=True)])
    packed = [pack(list(powers), slot) for powers in zip(*low, strict=True)]
    sums, high = [sum(powers) for powers in low], low[-1]
    while len(sums) < count:
        row = unpack(sum(map(operator.mul, packed, high)), slot)
        sums += [total >> width for total in row] + [mpz(0)] * (m - len(row))
        high = [x * a >> width for x, a in zip(high, low[-1], strict=True)]
    return sums
