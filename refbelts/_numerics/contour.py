"""Integrals through a saddle point, by Taylor steps along the integrand's differential equation.

The integrand is ψ(w) = e^(drift·w) Π (e^(κw)/(1 + κw))^ρ, with real κ and ρ > 0. Up the imaginary
axis it can oscillate and fall slowly, so the path leans to the left, where it falls fast. The
number of terms is then set by the precision alone, whatever the sizes of the ρ.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count, pairwise
from operator import floordiv
from typing import NamedTuple

from gmpy2 import isqrt, mpq, mpz

from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.elementary import pi, sqrt

#: On the path's ray, a factor with κ < 0 falls only to e^(−0.093ρ). So the first factor needs a ρ
#: of this many times the precision.
POWER_PER_BIT = 12
_DIRECTION = complex(-0.5, 1)
#: No step goes further than this share of the way to a singular point; the bounds need under 1/2.
_REACH = 0.45


class Factor(NamedTuple):
    """(e^(κw)/(1 + κw))^ρ."""

    rho: mpq
    kappa: Ball


class _Complex(NamedTuple):
    real: Ball
    imag: Ball

    def plus(self, other: _Complex) -> _Complex:
        return _Complex(self.real + other.real, self.imag + other.imag)

    def times(self, other: _Complex) -> _Complex:
        (a, b), (c, d) = self, other
        return _Complex(a * c - b * d, a * d + b * c)

    def scaled(self, factor: Ball) -> _Complex:
        return _Complex(self.real * factor, self.imag * factor)

    @property
    def size(self) -> Ball:
        """A ball about 0 that holds the modulus."""
        return self.real.symmetric_hull + self.imag.symmetric_hull


def contour_moments(drift: Ball, factors: Sequence[Factor], prec: int) -> list[Ball]:
    """∫ w^m ψ(w) dw/2πi up the imaginary axis, for m = 0, 1 and 2, to within about 2^−prec.

    Domain: the first factor has κ < 0 and a large ρ; drift is of order 1, and so is Σ ρκ². The
    arguments should carry twice the precision.
    """
    bends = [(kappa, kappa * kappa * rho) for rho, kappa in factors]
    rough = [(float(kappa), float(bend)) for kappa, bend in bends]
    zero = Ball.of(0, prec + 16)
    height, sums = _Complex(zero + 1, zero), [zero] * 3
    far, start = -1 / Ball.of(factors[0].kappa, 32), 0.0
    narrow = 2 / sqrt(Ball.of(factors[0].rho, 32))
    while True:
        # From here straight up no factor grows. The first falls at least as fast as
        # (1 + t²/S²)^−2, where S is 2/√ρ times the distance to its singular point.
        reach = (far + 2 * (here := Ball.of(start, 32))) * narrow + 2 * here + 1
        rest = 2 * height.size * reach * reach * reach
        if rest.magnitude < -prec:
            return [(total + rest) / pi(prec + 16) for total in sums]
        if start > 1.2 * float(far) or height.size.magnitude > prec:
            raise Undecided
        bits = prec + height.size.magnitude + 2 * int(start + 1).bit_length()
        length = _length(float(drift), rough, start * _DIRECTION, max(bits / 4, 20))
        end, *areas = _step(drift, bends, start, length, bits)
        # On the step, w is the direction times start + length·y.
        t, dt = Ball.of(start, zero.prec), Ball.of(length, zero.prec)
        weight = height.scaled(dt)
        for m in range(3):
            weight = weight.times(_on_ray(1, zero.prec))
            sums[m] += weight.times(areas[0]).imag
            areas = [low.scaled(t).plus(high.scaled(dt)) for low, high in pairwise(areas)]
        height, start = height.times(end), start + length


def _on_ray(t: float, prec: int) -> _Complex:
    return _Complex(Ball.of(t * _DIRECTION.real, prec), Ball.of(t * _DIRECTION.imag, prec))


def _length(drift: float, bends: list[tuple[float, float]], w: complex, nats: float) -> float:
    """A step along which ψ changes by about so many nats. Sums of such steps are exact doubles."""
    slope = abs(drift + sum(bend * w / (1 + kappa * w) for kappa, bend in bends))
    curvature = sum(bend / abs(1 + kappa * w) ** 2 for kappa, bend in bends)
    free = 2 * nats / (slope + math.sqrt(slope * slope + 4 * nats * curvature))
    nearest = max(abs(kappa / (1 + kappa * w)) for kappa, _ in bends)
    length = math.floor(256 / max(1 / free, nearest / _REACH) / abs(_DIRECTION)) / 256
    if not 0 < length < 2**40:
        raise Undecided
    return length


def _step(
    drift: Ball, bends: list[tuple[Ball, Ball]], start: float, length: float, bits: int
) -> list[_Complex]:
    """T(1) and ∫ y^m T(y) dy over [0, 1] for m = 0, 1 and 2, where T(y) = ψ(w + hy)/ψ(w)."""
    w, h = _on_ray(start, drift.prec), _on_ray(length, drift.prec)
    slope, pairs = _Complex(drift, Ball.of(0, drift.prec)), []
    for kappa, bend in bends:
        real, imag = w.real * kappa + 1, w.imag * kappa
        inverse = _Complex(real, -imag).scaled(1 / (real * real + imag * imag))
        slope = slope.plus(w.times(inverse).scaled(bend))
        share = h.times(inverse)
        pairs.append((share.times(share).scaled(bend), share.scaled(kappa)))
    reals, imags, error, width = _series(slope.times(h), pairs, bits)

    def total(terms: list[mpz], first: int) -> Ball:
        parts = map(floordiv, terms, count(first)) if first else terms
        return Ball(sum(parts, mpz(0)), error + len(terms), -width, width)

    return [_Complex(total(reals, first), total(imags, first)) for first in range(4)]


def _series(
    linear: _Complex, pairs: list[tuple[_Complex, _Complex]], bits: int
) -> tuple[list[mpz], list[mpz], mpz, int]:
    """The T with T(0) = 1 and T′ = ΛT, where Λ = A + Σ C·y/(1 + r·y) and every |r| < 1/2.

    It gives the coefficients' real and imaginary parts in fixed point, a bound on the error of T
    over [0, 1], and the width. With U = C·y·T/(1 + r·y) the recurrence is short. The bound comes
    from the residual: the error of T is at most e^size times the greatest |T′ − ΛT|.
    """
    size = sum(_modulus(z, 0) for z in (linear, *(bend for bend, _ in pairs)))
    if any(_modulus(r, 8) >= 128 for _, r in pairs):
        raise Undecided
    growth = int(size) * 1443 // 1000 + 1
    # T(1) can be as small as e^−size, and must keep some bits.
    width = max(bits, growth) + growth + 24
    point = width + growth
    (a, b, slack), *fixed = (_fixed(z, point) for z in (linear, *(z for p in pairs for z in p)))
    slack = max(slack, *(each[2] for each in fixed))
    factors = [(*c[:2], *r[:2]) for c, r in zip(fixed[::2], fixed[1::2], strict=True)]

    x, y, small = mpz(1) << width, mpz(0), 64 * size
    reals, imags, carried = [x], [y], [(y, y)] * len(pairs)
    while abs(x) > small or (last := abs(x) + abs(y) + _norm(carried)) > small:
        real, imag = a * x - b * y >> point, a * y + b * x >> point
        for index, (c, d, r, s) in enumerate(factors):
            u, v = carried[index]
            real += u
            imag += v
            carried[index] = (
                c * x - d * y - r * u + s * v >> point,
                c * y + d * x - r * v - s * u >> point,
            )
        x, y = real // len(reals), imag // len(reals)
        reals.append(x)
        imags.append(y)
    # The residual has three parts: the roundings, the constants' own errors, and the cut.
    terms, norm = len(reals), _norm(list(zip(reals, imags, strict=True)))
    rounding = terms * (terms + 4 * len(pairs) + 3)
    constants = (slack * norm * (4 * size + 2 * len(pairs) + 2) >> point) + 1
    return reals, imags, rounding + constants + 2 * size * last << growth, width


def _norm(numbers: list[tuple[mpz, mpz]]) -> mpz:
    return sum((abs(real) + abs(imag) for real, imag in numbers), mpz(0))


def _fixed(z: _Complex, point: int) -> tuple[mpz, mpz, mpz]:
    """Both parts in units of 2^−point, and a bound on the error of the two."""

    def units(value: mpz, exp: int) -> mpz:
        return value << exp if exp >= 0 else value >> min(-exp, value.bit_length())

    real, imag = (units(part.man, part.exp + point) for part in z)
    return real, imag, sum((units(part.rad, part.exp + point) + 2 for part in z), mpz(0))


def _modulus(z: _Complex, point: int) -> mpz:
    """An upper bound on |z|, in units of 2^−point."""
    real, imag, error = _fixed(z, point + 8)
    return (isqrt(real * real + imag * imag) + 1 + error >> 8) + 1
