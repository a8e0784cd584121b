"""The tails and quantiles of the background count K, which is Poisson or negative binomial."""

from contextlib import suppress
from functools import cache, partial

from gmpy2 import isqrt, mpq

from refbelts._base import limits
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided, Value, exact_sign, integer_bits
from refbelts._numerics.elementary import log
from refbelts._numerics.gamma import gamma_guard_bits, gamma_point, poisson_point
from refbelts._numerics.integers import first_true
from refbelts._numerics.negative_binomial import NegativeBinomial, cdf_and_sf, exact_cdf
from refbelts._numerics.precision import decide
from refbelts._numerics.roots import locate
from refbelts._numerics.rounding import BallWithTieBreaker, compare
from refbelts._posteriors.quantile import log_odds
from refbelts._posteriors.uncertain_contour import Contour


def tails(k: int, count: NegativeBinomial, bits: int) -> tuple[Value, Value]:
    """Pr(K ≤ k) and Pr(K > k), each to about `bits` bits."""
    mean, scale = count
    if not scale:
        prec = bits + gamma_guard_bits(k + 1, mean) + 16
        return poisson_point(k, Ball.of(mean, prec))[1:]
    if mean == k + 1 and scale == 1:
        # The binomial test of equal counts in equal regions.
        return mpq(1, 2), mpq(1, 2)
    prec = bits + gamma_guard_bits(k + 1) + 16
    if Contour.serves(k + 1, prec):
        _, sf, cdf, _ = Contour(k, count, mpq(0), prec).origin
    else:
        cdf, sf = cdf_and_sf(k, count, prec)
    exact = cache(partial(_exact_cdf, k, count))

    def compare_cdf(candidate: mpq) -> int | None:
        value = exact()
        return None if value is None else exact_sign(value - candidate)

    def compare_sf(candidate: mpq) -> int | None:
        value = exact()
        return None if value is None else exact_sign(1 - value - candidate)

    return BallWithTieBreaker(cdf, compare_cdf), BallWithTieBreaker(sf, compare_sf)


def _exact_cdf(k: int, count: NegativeBinomial) -> mpq | None:
    """For a whole side count this is a binomial sum, which has two forms."""
    if (cdf := exact_cdf(mpq(k), count)) is not None:
        return cdf
    mean, scale = count
    exchanged = exact_cdf(mean / scale - 1, NegativeBinomial((k + 1) / scale, 1 / scale))
    return None if exchanged is None else 1 - exchanged


def quantile(count: NegativeBinomial, level: Level) -> int:
    """The least k with Pr(K ≤ k) ≥ cl."""

    def is_reached(k: int) -> bool:
        def attempt(bits: int) -> bool:
            cdf, sf = tails(k, count, bits)
            if level.cl_bits > level.tail_bits:
                return compare(cdf, level.cl(bits)) >= 0
            return compare(sf, level.tail(bits)) <= 0

        return decide(attempt, 4)

    if not count.mean or is_reached(0):
        return 0
    return first_true(is_reached, guess_quantile(count, level), 1)


def guess_quantile(count: NegativeBinomial, level: Level) -> int:
    """The quantile of the gamma distribution with the same mean and variance.

    However large the counts are, it is off by only about ln(1/ε) of them.
    """
    mean, scale = count
    # Refused here, as no search could end in reasonable time.
    if mean > 2 * 10**limits.SIZE_EXPONENT:
        complaint = f"is past the limit; keep it to 1e{limits.SIZE_EXPONENT}"
        raise input_error("the mean background count", mean, complaint)
    shape = mean / (1 + scale)
    prec = 48 + gamma_guard_bits(shape + level.tail_bits) + integer_bits(scale)
    target = log_odds(level, prec)

    def excess(x: Ball) -> tuple[Ball, Ball]:
        pdf, cdf, sf = gamma_point(shape, x)
        return log(cdf / sf) - target, pdf / cdf / sf

    if mean + scale > 20:
        start = Ball.of(shape + isqrt(int(shape)) * level.z_one_sided(64), prec)
        with suppress(Undecided):
            root = locate(excess, start if start.sign > 0 else Ball.of(shape, prec))
            return int((root * (1 + scale) + 1).exact_mid()) - 1
    return int(mean)
