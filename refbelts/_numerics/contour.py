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

from refbelts._numerics.ball import Ball, Undecided, require
from refbelts._numerics.elementary import pi, sqrt

#: Along the ray w = t·_DIRECTION, a factor with κ < 0 has a least modulus of about e^(−0.093ρ). To
#: bring ψ below 2^−prec, the first factor therefore needs ρ ≥ POWER_PER_BIT·prec.
POWER_PER_BIT = 12
_DIRECTION = complex(-0.5, 1)
#: A step covers at most this fraction of the distance to the nearest singularity, w = −1/κ.
#: The error bound of `_series` needs less than 1/2.
_MAX_STEP_FRACTION = 0.45


class Factor(NamedTuple):
    """(e^(κw)/(1 + κw))^ρ."""

    rho: mpq
    kappa: Ball


class _Complex(NamedTuple):
    """A complex ball: a rectangle."""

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
    def modulus_bound(self) -> Ball:
        """A ball about 0 whose radius, |Re z| + |Im z|, is at least |z|."""
        return self.real.symmetric_hull + self.imag.symmetric_hull


def contour_moments(drift: Ball, factors: Sequence[Factor], prec: int) -> list[Ball]:
    """∫ w^m ψ(w) dw/2πi up the imaginary axis, for m = 0, 1 and 2, to within about 2^−prec.

    Domain: the first factor has κ < 0 and a large ρ; drift is of order 1, and so is Σ ρκ². The
    arguments should carry twice the precision.
    """
    # The bound on the remainder needs a first factor that falls at least as t^−4.
    require(factors[0].kappa.sign < 0 and factors[0].rho >= 4)
    require(all(rho > 0 for rho, _ in factors))
    # (ln ψ)′ = drift + Σ ρκ²·w/(1 + κw), so each factor enters through κ and ρκ².
    curvatures = [(kappa, kappa * kappa * rho) for rho, kappa in factors]
    as_floats = [(float(kappa), float(curvature_k)) for kappa, curvature_k in curvatures]
    zero = Ball.of(0, prec + 16)
    psi, sums = _Complex(zero + 1, zero), [zero] * 3
    singularity, start = -1 / Ball.of(factors[0].kappa, 32), 0.0
    relative_width = 2 / sqrt(Ball.of(factors[0].rho, 32))
    while True:
        # The rest of the path may run straight up from here. At a height t above this point no
        # factor has grown, and the first has shrunk by (1 + t²/S²)^−2 or more, where S is 2/√ρ
        # times the distance to its singularity. So ∫ |w^m ψ| dt ≤ 2|ψ|·extent³ for m ≤ 2.
        extent = (singularity + 2 * (here := Ball.of(start, 32))) * relative_width + 2 * here + 1
        remainder = 2 * psi.modulus_bound * extent * extent * extent
        if remainder.magnitude < -prec:
            return [(total + remainder) / pi(prec + 16) for total in sums]
        if start > 1.2 * float(singularity) or psi.modulus_bound.magnitude > prec:
            raise Undecided
        bits = prec + psi.modulus_bound.magnitude + 2 * int(start + 1).bit_length()
        length = _step_length(float(drift), as_floats, start * _DIRECTION, max(bits / 4, 20))
        # Each step must start exactly where the last one ended, although these are doubles.
        require(length > 0 and mpq(start) + mpq(length) == mpq(start + length))
        end, *integrals = _step(drift, curvatures, start, length, bits)
        # On this step w = (start + length·y)·_DIRECTION with 0 ≤ y ≤ 1. Each further power of w
        # multiplies the integrand by that, which mixes neighbouring moments in y.
        t, dt = Ball.of(start, zero.prec), Ball.of(length, zero.prec)
        weight = psi.scaled(dt)
        for m in range(3):
            weight = weight.times(_on_ray(1, zero.prec))
            sums[m] += weight.times(integrals[0]).imag
            integrals = [low.scaled(t).plus(high.scaled(dt)) for low, high in pairwise(integrals)]
        psi, start = psi.times(end), start + length


def _on_ray(t: float, prec: int) -> _Complex:
    """The point w = t·_DIRECTION of the path."""
    return _Complex(Ball.of(t * _DIRECTION.real, prec), Ball.of(t * _DIRECTION.imag, prec))


def _step_length(
    drift: float, curvatures: list[tuple[float, float]], w: complex, nats: float
) -> float:
    """A step in t over which ln ψ changes by about `nats`: |(ln ψ)′|·h + |(ln ψ)″|·h² = nats.

    It is a multiple of 1/256, so that sums of steps are exact in doubles.
    """
    dlog = abs(drift + sum(curvature_k * w / (1 + kappa * w) for kappa, curvature_k in curvatures))
    curvature = sum(curvature_k / abs(1 + kappa * w) ** 2 for kappa, curvature_k in curvatures)
    unconstrained = 2 * nats / (dlog + math.sqrt(dlog * dlog + 4 * nats * curvature))
    inverse_distance = max(abs(kappa / (1 + kappa * w)) for kappa, _ in curvatures)
    length = (
        math.floor(
            256 / max(1 / unconstrained, inverse_distance / _MAX_STEP_FRACTION) / abs(_DIRECTION)
        )
        / 256
    )
    if not 0 < length < 2**40:
        raise Undecided
    return length


def _step(
    drift: Ball, curvatures: list[tuple[Ball, Ball]], start: float, length: float, bits: int
) -> list[_Complex]:
    """T(1) and ∫ y^m T(y) dy over [0, 1] for m = 0, 1 and 2, where T(y) = ψ(w + hy)/ψ(w)."""
    w, h = _on_ray(start, drift.prec), _on_ray(length, drift.prec)
    dlog, pairs = _Complex(drift, Ball.of(0, drift.prec)), []
    for kappa, curvature_k in curvatures:
        real, imag = w.real * kappa + 1, w.imag * kappa
        inverse = _Complex(real, -imag).scaled(1 / (real * real + imag * imag))
        dlog = dlog.plus(w.times(inverse).scaled(curvature_k))
        relative_step = h.times(inverse)
        pairs.append(
            (relative_step.times(relative_step).scaled(curvature_k), relative_step.scaled(kappa))
        )
    reals, imags, error, width = _series(dlog.times(h), pairs, bits)

    def total(terms: list[mpz], first: int) -> Ball:
        parts = map(floordiv, terms, count(first)) if first else terms
        return Ball(sum(parts, mpz(0)), error + len(terms), -width, width)

    return [_Complex(total(reals, first), total(imags, first)) for first in range(4)]


def _series(
    linear: _Complex, pairs: list[tuple[_Complex, _Complex]], bits: int
) -> tuple[list[mpz], list[mpz], mpz, int]:
    """The T with T(0) = 1 and T′ = ΛT, where Λ = A + Σ C·y/(1 + r·y) and every |r| < 1/2.

    `linear` is A, and `pairs` holds each (C, r). It returns the real and the imaginary parts of the
    Taylor coefficients and a bound on the error of T over [0, 1], all in units of 2^−width, and
    then `width`.

    With one auxiliary series U = C·y·T/(1 + r·y) for each pair, the recurrence is
    (k + 1)·T_(k+1) = A·T_k + Σ U_k and U_(k+1) = C·T_k − r·U_k. By Grönwall's inequality the error
    of T is at most e^size·max |T′ − ΛT|, where size = |A| + Σ |C|.
    """
    size = sum(_modulus(z, 0) for z in (linear, *(curvature_k for curvature_k, _ in pairs)))
    if any(_modulus(r, 8) >= 128 for _, r in pairs):
        raise Undecided
    # e^size ≤ 2^growth_bits, since 1/ln 2 < 1.443.
    growth_bits = int(size) * 1443 // 1000 + 1
    # T(1) can be as small as e^−size, and must keep some bits.
    width = max(bits, growth_bits) + growth_bits + 24
    fraction_bits = width + growth_bits
    (a, b, constant_error), *fixed = (
        _fixed(z, fraction_bits) for z in (linear, *(z for p in pairs for z in p))
    )
    constant_error = max(constant_error, *(each[2] for each in fixed))
    factors = [(*c[:2], *r[:2]) for c, r in zip(fixed[::2], fixed[1::2], strict=True)]

    x, y, negligible = mpz(1) << width, mpz(0), 64 * size
    reals, imags, auxiliary = [x], [y], [(y, y)] * len(pairs)
    while abs(x) > negligible or (last := abs(x) + abs(y) + _norm(auxiliary)) > negligible:
        real, imag = a * x - b * y >> fraction_bits, a * y + b * x >> fraction_bits
        for index, (c, d, r, s) in enumerate(factors):
            u, v = auxiliary[index]
            real += u
            imag += v
            auxiliary[index] = (
                c * x - d * y - r * u + s * v >> fraction_bits,
                c * y + d * x - r * v - s * u >> fraction_bits,
            )
        x, y = real // len(reals), imag // len(reals)
        reals.append(x)
        imags.append(y)
    # The residual T′ − ΛT comes from rounding, from the errors of A, C and r, and from truncation.
    terms, norm = len(reals), _norm(list(zip(reals, imags, strict=True)))
    rounding = terms * (terms + 4 * len(pairs) + 3)
    constants = (constant_error * norm * (4 * size + 2 * len(pairs) + 2) >> fraction_bits) + 1
    return reals, imags, rounding + constants + 2 * size * last << growth_bits, width


def _norm(numbers: list[tuple[mpz, mpz]]) -> mpz:
    """Σ |Re z| + |Im z|."""
    return sum((abs(real) + abs(imag) for real, imag in numbers), mpz(0))


def _fixed(z: _Complex, fraction_bits: int) -> tuple[mpz, mpz, mpz]:
    """Re z, Im z and a bound on the sum of their errors, all in units of 2^−fraction_bits."""
    (real, real_error), (imag, imag_error) = (part.fixed_point(fraction_bits) for part in z)
    return real, imag, real_error + imag_error


def _modulus(z: _Complex, fraction_bits: int) -> mpz:
    """An upper bound on |z|, in units of 2^−fraction_bits."""
    real, imag, error = _fixed(z, fraction_bits + 8)
    return (isqrt(real * real + imag * imag) + 1 + error >> 8) + 1
