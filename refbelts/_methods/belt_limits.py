"""The limits on work that needs a whole belt: coverage, regions, sensitivity and plots."""

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._inputs.exact import check_digits, input_error, shown
from refbelts._methods.procedure import Procedure


def check_belt_limit(
    procedure: Procedure, background: mpq, theta: mpq, name: str, digits: int = 1
) -> None:
    """Refuse work for which the intervals of all likely outcomes would take too long.

    `name` is what the caller calls background + theta.
    """
    mean, allowed = background + theta, procedure.method.belt_limits
    work = f"a whole belt of {procedure.method.name}"
    if mean > allowed.max_mean:
        raise input_error(
            name, mean, f"is past the limit for {work}; keep it to {allowed.max_mean}"
        )
    small_mean, _ = limits.SMALL_BELT
    max_digits = allowed.max_digits_at_small_mean if mean <= small_mean else limits.BELT_DIGITS
    check_digits(digits, max_digits, "this belt")
    check_belt_levels(procedure, work)
    if procedure.model == "gaussian" and procedure.method.credible_equal_tails:
        min_cl = mpq(1, 10**limits.TAILED_RANGE_CL_EXPONENT)
        _check_cl(procedure, min_cl, f"the extremes of {procedure.method.name}")


def check_belt_levels(procedure: Procedure, work: str, min_cl: mpq | int = 0) -> None:
    """Refuse the levels that are past the method's limits for such work."""
    allowed = procedure.method.belt_limits
    for level in procedure.given_levels:
        level.check_tails(allowed.tail_exponent, work)
    _check_cl(procedure, max(allowed.min_cl, mpq(min_cl)), work)


def _check_cl(procedure: Procedure, min_cl: mpq, work: str) -> None:
    if procedure.level.cl(256) < min_cl:
        complaint = f"is past the limit for {work}; give {shown(min_cl)} or more"
        raise input_error("the level", str(procedure.level), complaint)
