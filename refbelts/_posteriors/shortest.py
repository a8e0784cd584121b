"""The shortest interval of any unimodal posterior: {θ: density ≥ c} (Eqs. 3, 10 and 11)."""

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.elementary import log
from refbelts._numerics.roots import locate
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.quantile import (
    MAX_NEWTON_STEPS,
    NewtonBox,
    locate_quantile,
    log_odds,
    quantile,
    refine_by_doubling,
    refine_quantile,
)

Ends = tuple[Ball, Ball]


def shortest(posterior: Posterior, level: Level, bits: int) -> tuple[Value, Value]:
    """Both ends; the lower is exactly 0 unless the interval is two-sided."""
    # This also refuses a posterior that may have two peaks, for which nothing below would hold.
    peaks_at_zero = posterior.peaks_at_zero
    if level.cl_bits > bits:
        if peaks_at_zero:
            return mpq(0), quantile(posterior, level, bits)
        if (ends := _around_mode(posterior, level, bits)) is not None:
            return ends, ends
    # At a small cl the ends' densities differ from the peak only by about cl².
    guard = posterior.guard_bits(level.tail_bits) + 2 * level.cl_bits + 8
    guess = posterior.guess_shortest(level)

    def refine(near: Ends, target_bits: int) -> Ends:
        if near[0].is_zero:
            return _refine_one_sided(posterior, level, near[1], target_bits, guard)
        return _refine_two_sided(posterior, level, near, target_bits, guard)

    lower, upper = refine_by_doubling(
        posterior,
        None if guess is None else (Ball.of(guess[0], 53 + guard), Ball.of(guess[1], 53 + guard)),
        lambda target_bits: _search(posterior, level, target_bits + guard),
        refine,
        bits,
    )
    if lower.is_zero:
        return mpq(0), posterior.quantile_with_tie_breaker(level, upper)
    return posterior.shortest_with_tie_breakers(level, lower, upper)


def _around_mode(posterior: Posterior, level: Level, bits: int) -> Ball | None:
    """A ball that holds both ends, if the interval is too short for them to differ in `bits` bits.

    The interval holds the mode. It cannot reach further from it than a stretch that holds over cl.
    """
    prec = bits + posterior.guard_bits() + 16
    mode, cl = Ball.of(posterior.mode(prec), prec), level.cl(prec)
    length = (2 * cl / posterior.pdf(mode)).high
    ends = mode + length.symmetric_hull
    if (
        length.magnitude > mode.magnitude - bits - 2
        or (posterior.pdf(ends) * length - cl).sign <= 0
    ):
        return None
    return ends


def _refine_one_sided(
    posterior: Posterior, level: Level, near: Ball, bits: int, guard: int
) -> Ends:
    """Step 2 of Sec. 6: [0, z] is the answer if the density at z is below that at 0."""
    upper, pdf = refine_quantile(posterior, level, near, bits, guard)
    zero = Ball.of(0, upper.prec)
    if not (posterior.peaks_at_zero or pdf < posterior.pdf(zero)):
        raise Undecided
    return zero, upper


def _refine_two_sided(
    posterior: Posterior, level: Level, near: Ends, bits: int, guard: int
) -> Ends:
    """Step 3 of Sec. 6, by the interval Newton method on both ends at once.

    The unknowns are A = cdf(ℓ′) − cdf(ℓ) and B = cdf(u′) − cdf(u), as the ends move from ℓ and u
    to their true places. By Cauchy's mean value theorem the pdf changes by g_ℓ·A and g_u·B, where
    each g is d ln pdf/dθ somewhere in that end's box. So A and B solve

        B − A = cdf(ℓ) + sf(u) − ε    and    pdf(ℓ) + g_ℓ·A = pdf(u) + g_u·B.
    """
    prec = bits + guard
    lower, upper = (Ball.of(end.mid, prec).mid for end in near)
    tail = level.tail(prec)
    for _ in range(MAX_NEWTON_STEPS):
        left, right = posterior.evaluate(lower), posterior.evaluate(upper)
        excess_outside = left.cdf + right.sf - tail
        pdf_difference = right.pdf - left.pdf

        # The boxes are sized from absolute values, lest a chance cancellation make one too small.
        lower_dlogpdf, upper_dlogpdf = posterior.dlogpdf(lower), posterior.dlogpdf(upper)
        abs_difference, abs_excess = abs(pdf_difference), abs(excess_outside)
        max_mass = _mass_crossed_by_lower_end(
            abs_difference, -abs_excess, lower_dlogpdf, upper_dlogpdf
        )
        left_box = NewtonBox(posterior, lower, left.pdf, max_mass / left.pdf)
        right_box = NewtonBox(posterior, upper, right.pdf, (max_mass + abs_excess) / right.pdf)
        lower_mass = _mass_crossed_by_lower_end(
            pdf_difference, excess_outside, left_box.dlogpdf, right_box.dlogpdf
        )
        lower, left_converged = left_box.step(lower_mass, bits)
        upper, right_converged = right_box.step(lower_mass + excess_outside, bits)
        if left_converged and right_converged:
            return lower, upper
        lower, upper = lower.mid, upper.mid
    raise Undecided


def _mass_crossed_by_lower_end(
    pdf_difference: Ball, excess_outside: Ball, lower_dlogpdf: Ball, upper_dlogpdf: Ball
) -> Ball:
    """A, from the two equations in `_refine_two_sided`."""
    if not lower_dlogpdf.sign > 0 > upper_dlogpdf.sign:
        raise Undecided
    return (pdf_difference + upper_dlogpdf * excess_outside) / (lower_dlogpdf - upper_dlogpdf)


def _search(posterior: Posterior, level: Level, prec: int) -> Ends:
    """Points near both ends, by Newton's method on the upper end's distance from the mode."""
    zero = Ball.of(0, prec)
    one_sided_limit = locate_quantile(posterior, level, prec)
    if posterior.peaks_at_zero:
        return zero, one_sided_limit
    pdf_at_zero = posterior.guess_pdf_at_zero(prec)
    if posterior.pdf(one_sided_limit).mid < pdf_at_zero:
        return zero, one_sided_limit
    mode, target = Ball.of(posterior.mode(prec), prec).mid, log_odds(level, prec)

    def equal_pdf_point(upper: Ball, height: Ball) -> Ball:
        """The point left of the mode with the same density, or 0 if there is none."""
        if not height.mid > pdf_at_zero:
            return zero
        start = mode * mode / upper
        return locate(
            lambda x: (log(posterior.pdf(x) / height), posterior.dlogpdf(x)), start, None, mode
        )

    def objective(distance: Ball) -> tuple[Ball, Ball]:
        upper = (mode + distance).mid
        right = posterior.evaluate(upper)
        lower = equal_pdf_point(upper, right.pdf)
        outside, derivative = right.sf, right.pdf
        if not lower.is_zero:
            left, lower_dlogpdf = posterior.evaluate(lower), posterior.dlogpdf(lower)
            # The two densities are equal only within their errors. That leaves the mass below the
            # lower end uncertain by |Δpdf|/dlogpdf, and the search stops once it is that close.
            outside += left.cdf + (left.pdf - right.pdf).symmetric_hull / lower_dlogpdf
            derivative *= 1 - posterior.dlogpdf(upper) / lower_dlogpdf
        return log((1 - outside) / outside) - target, derivative / outside / (1 - outside)

    width = posterior.location_and_scale(prec)[1]
    # The upper end is never below the one-sided limit.
    start = one_sided_limit - mode
    if level.cl_bits >= level.tail_bits:
        start = max(start.mid, (width * level.cl(prec)).mid)
    upper = (mode + locate(objective, start if start.sign > 0 else width)).mid
    return equal_pdf_point(upper, posterior.pdf(upper)), upper
