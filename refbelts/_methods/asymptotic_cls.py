"""CLs from the asymptotic formulae of Cowan, Cranmer, Gross & Vitells (arXiv:1007.1727).

r is the root of their statistic q̃, and a is the same root for the Asimov data. Then

    CLs = Φ(−t − a)/Φ(−t),  where t = r − a if r ≤ a, and t = (r² − a²)/2a otherwise.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._data.counts import Bin, Counts
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import Level
from refbelts._methods.likelihood import Likelihood, exact_slope, fitted_background, guard_bits
from refbelts._methods.procedure import BeltLimits, Ends, Method
from refbelts._numerics.ball import Ball, Undecided, Value, integer_bits, maximum
from refbelts._numerics.elementary import log
from refbelts._numerics.normal import normal_point, normal_ppf
from refbelts._numerics.precision import shared_precision
from refbelts._numerics.roots import FunctionWithDerivative, enclose, locate
from refbelts._numerics.rounding import BallWithTieBreaker

#: The expected values are those of a fluctuation by so many standard deviations.
SIGMAS = (-2, -1, 0, 1, 2)


def asimov_data(bins: Sequence[Bin]) -> list[Bin]:
    """The main and the side counts at their means, with each background fitted at θ = 0."""
    pairs = zip(bins, map(fitted_background, bins), strict=True)
    return [Bin(beta, one.signal, beta, one.scale) for one, beta in pairs]


def cls_values(bins: Sequence[Bin], theta: mpq, bits: int) -> list[Value]:
    """The observed CLs at θ, and then the five expected ones Φ(k − a)/Φ(k)."""
    if not theta:
        return [mpq(1)] * (1 + len(SIGMAS))
    # a² is about θ²/b at a small θ, and about 2θ at a large one.
    prec = bits + 2 * (guard_bits(bins) + integer_bits(1 / theta)) + integer_bits(theta)
    observed, asimov = Likelihood(bins, prec), Likelihood(asimov_data(bins), prec)
    return list(cls_at(observed, asimov, Ball.of(theta, prec)))


def cls_at(observed: Likelihood, asimov: Likelihood, theta: Ball) -> list[Ball]:
    """The same at a θ > 0, from fits that other values of θ can share."""
    (r, _), (a, _), prec = observed.signed_root(theta), asimov.signed_root(theta), theta.prec
    t = _t(Ball.of(maximum(r, mpq(0)), prec), a)
    shifts = [t, *(Ball.of(-k, prec) for k in SIGMAS)]
    return [normal_point(shift + a).sf / normal_point(shift).sf for shift in shifts]


def _t(r: Ball, a: Ball) -> Ball:
    """Both branches in one formula, so that r need not be told from a."""
    beyond = Ball.of(maximum(r - a, mpq(0)), r.prec)
    return r - a + beyond * beyond / a.scaled(1)


def expected_limits(bins: Sequence[Bin], level: Level, bits: int) -> list[Value]:
    """The θ at which each expected CLs is 1 − cl."""
    prec = shared_precision(bits + guard_bits(bins) + 2 * level.cl_bits)
    asimov = Likelihood(asimov_data(bins), prec, bits)
    roots = (expected_root(level, k, prec) for k in SIGMAS)
    return [asimov.upper(a * a / 2) for a in roots]


@lru_cache(maxsize=64)
def expected_root(level: Level, k: int, prec: int) -> Value:
    """The a with Φ(k − a)/Φ(k) = ε."""
    if not k:
        return level.z_two_sided(prec)
    below = normal_point(Ball.of(k, prec)).cdf * level.tail(prec)
    return k - normal_ppf(below, 1 - below, prec)


def _excess(observed: Likelihood, asimov: Likelihood, tail: Ball) -> FunctionWithDerivative:
    """ln ε − ln CLs. A negative r, below θ̂, only makes this more negative."""
    target = log(tail)

    def excess(theta: Ball) -> tuple[Ball, Ball]:
        (r, dr), (a, da) = observed.signed_root(theta), asimov.signed_root(theta)
        if not a.sign:
            raise Undecided
        t = _t(r, a)
        dt = (r * dr - (t + a) * da) / a if (r - a).man > 0 else dr - da
        signal, background = normal_point(t + a), normal_point(t)
        slope = signal.pdf / signal.sf * (dt + da) - background.pdf / background.sf * dt
        return target - log(signal.sf / background.sf), slope

    return excess


def limit(data: Counts, level: Level, bits: int) -> Ends:
    """[0, u], where CLs(u) = 1 − cl."""
    most, exponent = limits.CLS_SMALL_LEVEL
    if sum(bool(one.scale) for one in data.bins) > most and level.cl(64) < mpq(1, 10**exponent):
        complaint = f"is past the limit for more than {most} bins with errors"
        raise input_error("the level", str(level), f"{complaint}; give 1e-{exponent} or more")
    # After a deficit of many sigmas, both a² and ln Φ(−t) lose the bits of the counts again.
    again = guard_bits([Bin(*one[:3], mpq(0)) for one in data.bins])
    prec = shared_precision(bits + guard_bits(data.bins) + again + 2 * level.cl_bits)
    observed, asimov = (
        Likelihood(data.bins, prec, bits),
        Likelihood(asimov_data(data.bins), prec, bits),
    )
    z, tail = level.z_two_sided(prec), level.tail(prec)
    if observed.is_linear and asimov.is_linear:
        # r = a = √(2θ).
        return mpq(0), z * z / 2
    if tail > mpq(1, 2) and not observed.best.is_zero:
        # Below θ̂ the statistic is 0, so that CLs = 1/2Φ(a).
        a = normal_ppf(1 / (2 * tail), 1 - 1 / (2 * tail), prec)
        upper = asimov.upper(a * a / 2)
        if observed.evaluate(Ball.of(upper, prec))[1] < 0:
            return mpq(0), upper
    start = observed.best + observed.distance(z * z / 2)
    if observed.rough is not observed:
        rough = observed.rough
        with suppress(Undecided):
            guide = _excess(rough, asimov.rough, Ball.of(tail, rough.prec))
            start = Ball.of(locate(guide, Ball.of(start, rough.prec), rough.best), prec)
    excess = _excess(observed, asimov, Ball.of(tail, prec))
    root = enclose(excess, locate(excess, start, observed.best))

    def side(candidate: mpq) -> int | None:
        """The limit is above θ̂, though at cl = 1/2 only by about exp(−a²/2)."""
        slope = exact_slope(data.bins, candidate)
        return 1 if slope is not None and slope <= 0 else None

    return mpq(0), BallWithTieBreaker(root, side)


ASYMPTOTIC_CLS = Method(
    "asymptotic-cls",
    limit,
    "asymptotic formulae for CLs",
    errors=("background_error",),
    upper_limit_only=True,
    upper_end_rises=True,
    # At a lower cl the limit stops growing with the count, since CLs tends to 1/2 below θ̂.
    belt_limits=BeltLimits(min_cl=mpq(1, 2)),
)
