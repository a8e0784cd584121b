"""The shortest interval of any unimodal posterior: {θ: density ≥ c} (Eqs. 3, 10 and 11)."""

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.elementary import log
from refbelts._numerics.roots import locate
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.quantile import (
    MOST_STEPS,
    Box,
    locate_quantile,
    log_odds,
    refine_by_doubling,
    refine_quantile,
)

Ends = tuple[Ball, Ball]


def shortest(posterior: Posterior, level: Level, bits: int) -> tuple[Value, Value]:
    """Both ends; the lower is exactly 0 unless the interval is two-sided."""
    # At a small cl the ends' densities differ from the peak only by about cl².
    guard = posterior.guard_bits(level.tail_bits) + 2 * level.cl_bits + 8
    guess = posterior.guess_shortest(level)

    def refine(near: Ends, wanted: int) -> Ends:
        if near[0].is_zero:
            return _refine_one_sided(posterior, level, near[1], wanted, guard)
        return _refine_two_sided(posterior, level, near, wanted, guard)

    lower, upper = refine_by_doubling(
        posterior,
        None if guess is None else (Ball.of(guess[0], 53 + guard), Ball.of(guess[1], 53 + guard)),
        lambda wanted: _search(posterior, level, wanted + guard),
        refine,
        bits,
    )
    if lower.is_zero:
        return mpq(0), posterior.quantile_with_tie_breaker(level, upper)
    return posterior.shortest_with_tie_breakers(level, lower, upper)


def _refine_one_sided(
    posterior: Posterior, level: Level, near: Ball, bits: int, guard: int
) -> Ends:
    """Step 2 of Sec. 6: [0, z] is the answer if the density at z is below that at 0."""
    upper, density = refine_quantile(posterior, level, near, bits, guard)
    zero = Ball.of(0, upper.prec)
    if not (posterior.peaks_at_zero or density < posterior.pdf(zero)):
        raise Undecided
    return zero, upper


def _refine_two_sided(
    posterior: Posterior, level: Level, near: Ends, bits: int, guard: int
) -> Ends:
    """Step 3 of Sec. 6, by the interval Newton method on both ends at once.

    Let the ends pass over the masses A and B. The interval gains B − A, and by Cauchy's mean
    value theorem each end's density changes by its mass times a log-slope from its box.
    """
    prec = bits + guard
    lower, upper = (Ball.of(end.mid, prec).mid for end in near)
    tail = level.tail(prec)
    for _ in range(MOST_STEPS):
        left, right = posterior.evaluate(lower), posterior.evaluate(upper)
        missing = left.cdf + right.sf - tail
        uneven = right.pdf - left.pdf

        # Bounds on A and B with no cancellation, so that neither box is tight by chance.
        rise, fall, gap, lack = (
            posterior.dlogpdf(lower),
            posterior.dlogpdf(upper),
            abs(uneven),
            abs(missing),
        )
        most = _passed(gap, -lack, rise, fall)
        left_box = Box(posterior, lower, left.pdf, most / left.pdf)
        right_box = Box(posterior, upper, right.pdf, (most + lack) / right.pdf)
        passed = _passed(uneven, missing, left_box.dlogpdf, right_box.dlogpdf)
        lower, left_settled = left_box.step(passed, bits)
        upper, right_settled = right_box.step(passed + missing, bits)
        if left_settled and right_settled:
            return lower, upper
        lower, upper = lower.mid, upper.mid
    raise Undecided


def _passed(uneven: Ball, missing: Ball, rise: Ball, fall: Ball) -> Ball:
    """The mass A that makes the densities equal, given that B = A + missing."""
    if not rise.sign > 0 > fall.sign:
        raise Undecided
    return (uneven + fall * missing) / (rise - fall)


def _search(posterior: Posterior, level: Level, prec: int) -> Ends:
    """Points near both ends, by Newton's method on the upper end's distance from the mode."""
    zero = Ball.of(0, prec)
    limit = locate_quantile(posterior, level, prec)
    if posterior.peaks_at_zero:
        return zero, limit
    floor = posterior.guess_pdf_at_zero(prec)
    if posterior.pdf(limit).mid < floor:
        return zero, limit
    mode, target = Ball.of(posterior.mode(prec), prec).mid, log_odds(level, prec)

    def partner(upper: Ball, height: Ball) -> Ball:
        """The point left of the mode with the same density, or 0 if there is none."""
        if not height.mid > floor:
            return zero
        start = mode * mode / upper
        return locate(
            lambda x: (log(posterior.pdf(x) / height), posterior.dlogpdf(x)), start, None, mode
        )

    def excess(distance: Ball) -> tuple[Ball, Ball]:
        upper = (mode + distance).mid
        right = posterior.evaluate(upper)
        lower = partner(upper, right.pdf)
        outside, rate = right.sf, right.pdf
        if not lower.is_zero:
            left, rise = posterior.evaluate(lower), posterior.dlogpdf(lower)
            # The partner is only as sharp as the densities, and the search must know that.
            outside += left.cdf + (left.pdf - right.pdf).symmetric_hull / rise
            rate *= 1 - posterior.dlogpdf(upper) / rise
        return log((1 - outside) / outside) - target, rate / outside / (1 - outside)

    width = posterior.location_and_scale(prec)[1]
    start = limit - mode if level.cl_bits < level.tail_bits else width * level.cl(prec)
    upper = (mode + locate(excess, start if start.sign > 0 else width)).mid
    return partner(upper, posterior.pdf(upper)), upper
