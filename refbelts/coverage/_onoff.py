"""Coverage for on/off counts: that of the on count, averaged over the off count."""

from collections.abc import Callable

from gmpy2 import mpq

from refbelts._base import limits, progress
from refbelts._data.counts import Counts
from refbelts._inputs.exact import check_digits, input_error
from refbelts._methods.belt_limits import check_belt_levels
from refbelts._methods.counts import likely_counts
from refbelts._methods.covering_counts import CoveringCounts
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.gamma import gamma_guard_bits, gamma_pdf
from refbelts._numerics.integers import first_true
from refbelts.coverage._poisson import probability_of


def check_limits(procedure: Procedure, on_mean: mpq, off_mean: mpq, digits: int) -> None:
    """Refuse what would need too many intervals."""
    work = "the coverage of on/off counts"
    means = {"background + theta": on_mean, "background/scale": off_mean}
    for (name, mean), most in zip(means.items(), limits.ONOFF_COVERAGE, strict=True):
        if mean > most:
            raise input_error(name, mean, f"is past the limit for {work}; keep it to {most}")
    check_digits(digits, limits.BELT_DIGITS, work)
    # Very short intervals can miss θ for all but absurdly unlikely counts.
    check_belt_levels(procedure, work, mpq(1, 10**limits.ONOFF_COVERAGE_CL_EXPONENT))


def coverage_at(
    procedure: Procedure,
    experiment: Callable[[int], Counts],
    theta: mpq,
    means: tuple[mpq, mpq],
    bits: int,
) -> Value:
    """The coverage at one θ, given the experiment for each off count, and both counts' means."""
    if procedure.method.credible_equal_tails:
        # The least lower end is that of n_on = 0, which is the same for every off count.
        least, _ = procedure.ends(experiment(0).with_counts(0), bits)
        if least > theta:
            return mpq(0)
    on_mean, off_mean = means
    bits += procedure.level.cl_bits + 4
    prec = bits + gamma_guard_bits(on_mean + off_mean + bits) + 8
    on, off = Ball.of(on_mean, prec), Ball.of(off_mean, prec)
    on_counts, _, beyond = likely_counts(on_mean, bits)
    off_counts, fewer, more = likely_counts(off_mean, bits)
    total, first, stop = Ball.of((fewer + more).symmetric_hull, prec), 0, 0
    for m in off_counts:
        progress.report("Off counts", m - off_counts.start, len(off_counts))
        covering = CoveringCounts(procedure, experiment(m), theta)
        with progress.listening(None):
            stop = first_true(covering.none_from, stop, 0, on_counts.stop)
            runs = covering.runs(range(stop), first)
        first = runs[0][0] if runs else first
        # Counts that were not tested add their probability to the radius.
        untested = beyond.symmetric_hull if stop == on_counts.stop else 0
        total += gamma_pdf(mpq(m + 1), off) * (probability_of(runs, on) + untested)
    exponent = limits.ONOFF_LEAST_COVERAGE_EXPONENT
    if not total.sign and (total - mpq(1, 10**exponent)).sign < 0:
        complaint = f"is covered with a probability below 1e-{exponent}, which is past the limit"
        raise input_error("theta", theta, f"{complaint}; take it as 0, or give a higher cl")
    return total
