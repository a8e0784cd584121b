"""How unlikely a count is under background alone."""

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._methods.profile import likelihood
from refbelts._numerics.ball import Ball, Value, exact_sign, integer_bits
from refbelts._numerics.elementary import sqrt
from refbelts._numerics.gamma import gamma_guard_bits, poisson_point
from refbelts._numerics.negative_binomial import NegativeBinomial, cdf_and_sf, exact_pmf_at_zero
from refbelts._numerics.normal import normal_ppf
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.uncertain import Uncertain
from refbelts._posteriors.uncertain_contour import Contour

_HALF = mpq(1, 2)


def exact_test(observed: Poisson | Uncertain, bits: int) -> tuple[Value, Value | None]:
    """p = Pr(K ≥ n) for the background's count K, and Φ⁻¹(1 − p) unless that is infinite."""
    n, background = observed.n, observed.background
    if not n or not background:
        return mpq(int(not n)), None
    if isinstance(background, NegativeBinomial):
        prec = bits + gamma_guard_bits(n, background.mean / background.scale) + 16
        p, rest = _off_tails(n, background, prec)
    else:
        prec = bits + gamma_guard_bits(n, background) + 16
        _, rest, p = poisson_point(n - 1, Ball.of(background, prec))
    return p, normal_ppf(rest, p, prec)


def _off_tails(n: int, background: NegativeBinomial, prec: int) -> tuple[Value, Value]:
    """Pr(K ≥ n) and Pr(K < n). For a whole n_off this is a binomial test, and rational."""
    if background == NegativeBinomial(mpq(n), mpq(1)):
        return _HALF, _HALF
    if (fewer := _exactly_at_most(mpq(n - 1), background)) is not None:
        return 1 - fewer, fewer
    # The test is the same as that of n_off or fewer, with the two regions exchanged.
    mean, scale = background
    if (
        p := _exactly_at_most(mean / scale - 1, NegativeBinomial(n / scale, 1 / scale))
    ) is not None:
        return p, 1 - p
    if Contour.serves(n, prec):
        return Contour(n - 1, background, mpq(0), prec).origin[1:3]
    cdf, sf = cdf_and_sf(n - 1, background, prec)
    return sf, cdf


def _exactly_at_most(last: mpq, count: NegativeBinomial) -> mpq | None:
    """Pr(count ≤ last), if `last` is whole and that is a rational of modest size."""
    if last.denominator != 1 or last > limits.CONDITIONAL_COUNT:
        return None
    none = exact_pmf_at_zero(count, mpq(1))
    return None if none is None else none * sum(count.exact_relative_pmf(int(last)))


def likelihood_ratio(observed: Poisson | Uncertain, bits: int) -> Value | None:
    """sign(θ̂)·√W(0), unless that is infinite."""
    counts = likelihood(observed)
    if not (sign := exact_sign(counts.best)):
        return mpq(0)
    prec = bits + 2 * (counts.guard + integer_bits(1 / counts.best)) + 8
    depth = counts.depth_of_zero(prec)
    if depth is None:
        return None
    root = sqrt(Ball.of(2 * depth, prec)) * sign
    if isinstance(depth, Ball):
        return root
    return BallWithTieBreaker(
        root, lambda candidate: sign * exact_sign(2 * depth - candidate * candidate)
    )
