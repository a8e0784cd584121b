"""The negative binomial distribution: a Poisson count whose mean has a gamma distribution."""

from typing import NamedTuple

from gmpy2 import iroot, mpq, mpz

from refbelts._numerics import positive
from refbelts._numerics.ball import Ball, Undecided, integer_bits
from refbelts._numerics.elementary import exp, log, log_gamma

#: An exact power of more bits than this is not worth forming to settle a tie.
_EXACT_BITS = 10**6
_EXACT_TERMS = 1000


class NegativeBinomial(NamedTuple):
    """K ~ Poisson(λ), where λ ~ Gamma(shape = mean/scale, scale). If `scale` is 0, λ = mean.

    So E[K] = mean and Var[K] = mean·(1 + scale). It is SciPy's `nbinom(n, p)` with n = mean/scale
    and p = 1/(1 + scale).
    """

    mean: mpq
    scale: mpq

    def pmf_ratios(self, n: int) -> list[tuple[int, int]]:
        """Pr(k + 1)/Pr(k) = (mean + k·scale)/((k + 1)(1 + scale)), for k from 0 to n − 1."""
        return positive.rising_ratios(
            self.mean / (1 + self.scale), self.scale / (1 + self.scale), n
        )

    def exact_relative_pmf(self, n: int) -> list[mpq]:
        """Pr(k)/Pr(0) for k from 0 to n."""
        terms = [mpq(1)]
        for numerator, denominator in self.pmf_ratios(n):
            terms.append(terms[-1] * mpq(numerator, denominator))
        return terms


def pmf_at_zero(count: NegativeBinomial, factor: Ball) -> Ball:
    """Pr(0) when λ is multiplied by `factor`: (1 + factor·scale)^(−mean/scale)."""
    if not count.scale:
        return exp(-factor * count.mean)
    shape = count.mean / count.scale
    precise = Ball.of(factor, factor.prec + integer_bits(shape) + 8)
    return Ball.of(exp(-log(1 + precise * count.scale) * shape), factor.prec)


def pmf(n: int, count: NegativeBinomial, prec: int) -> Ball:
    """Pr(n) = Γ(ρ + n)/(Γ(ρ)·n!)·scale^n/(1 + scale)^(ρ + n), for a scale above 0."""
    mean, scale = count
    shape = mean / scale
    # The logs are as large as (ρ + n)·ln(ρ + n + scale + 1/scale).
    size = integer_bits(shape + n + scale + 1 / scale)
    working = prec + integer_bits(shape + n) + size.bit_length() + 16
    logs = (
        log_gamma(shape + n, working) - log_gamma(shape, working) - log_gamma(mpq(n + 1), working)
    )
    logs += n * log(Ball.of(scale, working)) - (shape + n) * log(Ball.of(1 + scale, working))
    return Ball.of(exp(logs), prec)


def exact_pmf_at_zero(count: NegativeBinomial, factor: mpq) -> mpq | None:
    """`pmf_at_zero` as a rational, or None if it is irrational or has too many digits."""
    if not count.scale:
        return None
    base, power = 1 + factor * count.scale, count.mean / count.scale
    size = base.numerator.bit_length()
    if size * power > _EXACT_BITS or power.denominator > size:
        return None
    (numerator, numerator_exact), (denominator, denominator_exact) = (
        iroot(part, power.denominator) for part in (base.numerator, base.denominator)
    )
    return (
        mpq(denominator, numerator) ** power.numerator
        if numerator_exact and denominator_exact
        else None
    )


def exact_cdf(n: mpq, count: NegativeBinomial) -> mpq | None:
    """Pr(count ≤ n), if n is whole and that is a rational of modest size."""
    if n.denominator != 1 or n > _EXACT_TERMS:
        return None
    pmf_0 = exact_pmf_at_zero(count, mpq(1))
    if pmf_0 is None:
        return None
    # Horner's rule in integers, which leaves one fraction to reduce.
    top = bottom = mpz(1)
    for numerator, denominator in reversed(count.pmf_ratios(int(n))):
        bottom *= denominator
        top = top * numerator + bottom
    return pmf_0 * mpq(top, bottom)


def sf_by_series(n: int, start: Ball, step: Ball, pmf_n: Ball) -> Ball | None:
    """Pr(count > n), where Pr(n) = pmf_n and Pr(k + 1)/Pr(k) = (start + k·step)/(k + 1).

    It is None if the terms fall too slowly. The tail is then not small, so 1 − cdf is accurate.
    """
    # The ratios tend monotonically from this one to `step`, so the larger of the two bounds them
    # all, and a geometric series bounds the terms that are left out.
    ratio = (start + n * step) / (n + 1)
    max_ratio = max(ratio.high, step.high)
    if ((1 - max_ratio) * (4 * n + 4) - 1).sign <= 0:
        return None
    total = term = ratio
    while term.magnitude > total.magnitude - pmf_n.prec:
        if not term.sign:
            raise Undecided
        n += 1
        term *= (start + n * step) / (n + 1)
        total += term
    return (total + (term / (1 - max_ratio)).symmetric_hull) * pmf_n


def cdf_and_sf(n: int, count: NegativeBinomial, prec: int) -> tuple[Ball, Ball]:
    """Pr(count ≤ n) and Pr(count > n), in n operations."""
    width = prec + n.bit_length() + 8
    terms, pmf_0 = (
        positive.running_products(count.pmf_ratios(n), width),
        pmf_at_zero(count, Ball.of(1, prec)),
    )
    pmf_n, cdf = (
        positive.as_ball(value, 2 * n + 1, width, prec) * pmf_0
        for value in (terms[-1], positive.running_sums(terms)[-1])
    )
    if (sf := 1 - cdf).accuracy > prec // 2:
        return cdf, sf
    start, step = (Ball.of(part / (1 + count.scale), prec) for part in count)
    return cdf, sf_by_series(n, start, step, pmf_n) or sf
