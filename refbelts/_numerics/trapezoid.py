"""The integrals of `contour`, by the trapezoidal rule straight up the imaginary axis.

It needs a few dozen nodes where the integrand is nearly Gaussian, and is then several times as fast
as Taylor steps. Where a small ρ dominates, the integrand falls too slowly for it.
"""

import math
from collections.abc import Sequence

from gmpy2 import mpz

from refbelts._numerics.ball import Ball, Undecided, integer_bits, require
from refbelts._numerics.contour import Factor
from refbelts._numerics.elementary import exp, fixed_exp, fixed_log, log, pi, sqrt

#: With more nodes than this for each bit, Taylor steps are faster.
_NODES_PER_BIT = 2.5


def trapezoid_moments(drift: Ball, factors: Sequence[Factor], prec: int) -> list[Ball] | None:
    """As `contour_moments`, or None if that would take too many nodes."""
    rough = [(float(kappa), float(kappa * kappa * rho)) for rho, kappa in factors]
    # On a vertical line no factor grows, and one with ρ ≥ 4 falls as (1 + t²/S²)^−2 or faster,
    # where S = 4/(|κ|√ρ). So ∫ |w^m ψ| dt ≤ 2ψ(x)·(1 + |x| + S)³ on the line Re w = x, for m ≤ 2.
    curvature, index = max((c, k) for k, (_, c) in enumerate(rough) if factors[k].rho >= 4)
    # The logs need the bits of the largest ρ too, and Taylor steps do not.
    if curvature < 1e-4 or integer_bits(max(rho for rho, _ in factors)) > prec + 40:
        return None
    nats = prec * math.log(2)
    step, strip = _step_and_strip(float(drift), rough, nats, 4 / math.sqrt(curvature))
    nodes = _count_nodes(rough, step, nats, int(_NODES_PER_BIT * prec))
    if nodes is None:
        return None
    h, d, end = (Ball.of(x, drift.prec) for x in (step, strip, nodes * step))
    sums, last = _sums(drift * h, [Factor(rho, kappa * h) for rho, kappa in factors], nodes, prec)

    # Trefethen & Weideman, SIAM Review 56, 385 (2014), Theorem 5.1, for the strip |Re w| ≤ d.
    # `_psi` raises if a singularity lies in that strip.
    rho, kappa = factors[index]
    require(rho >= 4 and h.sign > 0 and d.sign > 0)
    extent = 1 + d + 4 / sqrt(kappa * kappa * rho)
    edges = _psi(drift, factors, d) + _psi(drift, factors, -d)
    aliasing = edges * extent**3 / (exp(Ball.of(2 * pi(64) * d / h, 64)) - 1)
    # ln |ψ(it)| is concave in ln t, so past the last node T it falls as (T/t)^power or faster.
    power = sum(rho - rho / (1 + (kappa * end) ** 2) for rho, kappa in factors)
    if not (power > 4 and end > 1):
        return None
    error = (aliasing + last * end**3).symmetric_hull
    return [total * h ** (m + 1) / pi(prec + 16) + error for m, total in enumerate(sums)]


def _psi(drift: Ball, factors: Sequence[Factor], x: Ball) -> Ball:
    return exp(sum((rho * (k * x - log(1 + k * x)) for rho, k in factors), drift * x))


def _step_and_strip(
    drift: float, rough: list[tuple[float, float]], nats: float, width: float
) -> tuple[float, float]:
    """The longest step whose aliasing error is about e^−nats, and the strip that allows it."""

    def log_psi(x: float) -> float:
        return drift * x + sum(
            c * (k * x - math.log1p(k * x)) / k / k if abs(k * x) > 1e-4 else c * x * x / 2
            for k, c in rough
        )

    def step(d: float) -> float:
        size = max(log_psi(d), log_psi(-d)) + 3 * math.log(1 + d + width)
        return math.floor(2 * math.pi * d / (nats + size) * 2**16) / 2**16

    widest = min(1 / max(abs(k) for k, _ in rough), math.sqrt(4 * nats))
    return max((step(share * widest), share * widest) for share in (0.55, 0.75, 0.95))


def _count_nodes(
    rough: list[tuple[float, float]], step: float, nats: float, most: int
) -> int | None:
    """About how many steps it takes for t³·|ψ(it)| to fall to e^−nats."""
    for nodes in range(8, most, 2) if step else ():
        t = nodes * step
        fall = sum(
            c * math.log1p((k * t) ** 2) / k / k if abs(k * t) > 1e-4 else c * t * t
            for k, c in rough
        )
        if fall / 2 - 3 * math.log(t) > nats:
            return nodes
    return None


def _sums(drift: Ball, factors: list[Factor], nodes: int, prec: int) -> tuple[list[Ball], Ball]:
    """Σ Re[(ik)^m ψ(ik)] from k = 0, at half weight, to `nodes`; and a bound on the last |ψ|."""
    total_rho = int(sum(rho for rho, _ in factors)) + len(factors) + 2
    bits = prec + total_rho.bit_length() + 4 * nodes.bit_length() + 8
    one = mpz(1) << bits
    (rate, *kappas), slacks = zip(
        *(x.fixed_point(bits) for x in (drift, *(kappa for _, kappa in factors))), strict=True
    )
    rhos = [(rho.numerator << bits) // rho.denominator for rho, _ in factors]
    sums = [one >> 1, mpz(0), mpz(0)]
    for k in range(1, nodes + 1):
        # ln ψ = i·drift·k + Σ ρ·(iu − ln(1 + iu)), with u = κk. A simple pole needs no log.
        real, imag, poles = mpz(0), rate * k, []
        for rho, kappa in zip(rhos, kappas, strict=True):
            u = kappa * k
            if rho == one:
                imag += u
                poles.append(u)
            else:
                log_modulus, angle = fixed_log(u, bits)
                real -= rho * log_modulus >> bits
                imag += rho * (u - angle) >> bits
        real, imag = fixed_exp(real, imag, bits)
        for u in poles:
            norm = one * one + u * u
            real, imag = (
                (real * one + imag * u) * one // norm,
                (imag * one - real * u) * one // norm,
            )
        sums = [sums[0] + real, sums[1] - k * imag, sums[2] - k * k * real]
    # In each part of ln ψ, a factor adds ρ times the errors of u and of the kernel, and |u| times
    # the error of ρ. As |ψ| ≤ 1, ψ has at most twice the error of both parts, and the kernel's.
    largest_u = (max(map(abs, kappas)) * nodes >> bits) + 1
    error = 4 * total_rho * (nodes * max(slacks) + largest_u + 4) + 12
    if error.bit_length() >= bits:
        raise Undecided
    balls = [Ball(total, error * nodes ** (m + 1), -bits, bits) for m, total in enumerate(sums)]
    return balls, Ball(abs(real) + abs(imag), 2 * error, -bits, bits)
