"""The limits on work that needs a whole belt: coverage, regions, sensitivity and plots."""

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._inputs.exact import input_error, shown
from refbelts._methods.procedure import Procedure


def check_belt_limit(
    procedure: Procedure, background: mpq, theta: mpq, name: str, digits: int = 1
) -> None:
    """Refuse work for which all the intervals in reach, each to `digits`, would take too long."""
    mean, conditional = background + theta, procedure.method == "roe-woodroofe-1999"
    most = limits.CONDITIONAL_BELT_MEAN if conditional else limits.BELT_MEAN
    if mean > most:
        complaint = f"is past the limit for a whole belt of {procedure.method}; keep it to {most}"
        raise input_error(name, mean, complaint)
    small, most = limits.SMALL_BELT
    if conditional or mean > small:
        most = limits.BELT_DIGITS
    if digits > most:
        raise input_error(
            "digits", digits, f"is past the limit for this belt; ask for at most {most}"
        )
    exponent = limits.BELT_TAIL_EXPONENT
    if conditional and procedure.model == "gaussian":
        exponent = limits.CONDITIONAL_RANGE_TAIL_EXPONENT
    for level in procedure.given_levels:
        level.check_tails(exponent, f"a whole belt of {procedure.method}")
    level, least = procedure.level, mpq(1, 10**limits.TAILED_RANGE_CL_EXPONENT)
    if (procedure.model, procedure.method) == ("gaussian", "equal-tailed") and level.cl(
        256
    ) < least:
        complaint = (
            f"is past the limit for the extremes of equal-tailed; give {shown(least)} or more"
        )
        raise input_error("the level", str(level), complaint)
