"""Poisson intervals under Jeffreys' prior, which refbelts does not offer but can recognise.

These values only decide whether a hint is shown. They are never printed, and carry no guarantee.
"""

import math
from collections.abc import Mapping
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

from refbelts import special
from refbelts._base.errors import InputError
from refbelts.validate._arithmetic import decimal_context

_MAX_BACKGROUND = 10**6
_MAX_STEPS = 60
#: Subtracting the background from a quantile cancels up to about this many digits.
_GUARD_DIGITS = 12


def jeffreys_interval(
    inputs: Mapping[str, Any], digits: int, *, upper_limit: bool = False, truncated: bool = True
) -> dict[str, str]:
    """The equal-tailed interval, or the upper limit, for the prior (θ + b)^(−1/2).

    The posterior of θ + b is the gamma distribution of shape n + 1/2. If it is not `truncated` to
    θ ≥ 0, the ends are those for no background, minus b.
    """
    n, b, cl = (Fraction(inputs[name]) for name in ("n", "background", "cl"))
    if b > _MAX_BACKGROUND:
        raise InputError("the background is too large for a hint")
    with localcontext(decimal_context(digits + _GUARD_DIGITS)):
        shape, background, below, above = (
            Decimal(x.numerator) / x.denominator for x in (n + Fraction(1, 2), b, cl, 1 - cl)
        )
        start = background if truncated else Decimal(0)
        if upper_limit:
            upper = _gamma_quantile(shape, start, below, above, digits)
            return {"lower": "0", "upper": str(upper - background)}
        tail = above / 2
        lower = _gamma_quantile(shape, start, tail, 1 - tail, digits)
        upper = _gamma_quantile(shape, start, 1 - tail, tail, digits)
        return {"lower": str(lower - background), "upper": str(upper - background)}


def _gamma_quantile(
    shape: Decimal, start: Decimal, below: Decimal, above: Decimal, digits: int
) -> Decimal:
    """The x that splits the gamma distribution on [start, ∞) into the parts `below` and `above`.

    Newton's method solves for the logarithm of the smaller tail, which is concave in ln x.
    """

    def tail(function: Any, x: Decimal) -> Decimal:
        return Decimal(str(function(shape, x, digits=digits + _GUARD_DIGITS)))

    mass = tail(special.gamma_q, start)
    function, target, sign = special.gamma_q, above * mass, -1
    if target > Decimal("0.5"):
        function, target, sign = special.gamma_p, tail(special.gamma_p, start) + below * mass, 1
    x = max(shape, start)
    for _ in range(_MAX_STEPS):
        log_tail = tail(function, x).ln()
        # |d ln(tail) / d ln x| = x^shape · e^(−x) / (Γ(shape) · tail)
        slope = sign * (shape * x.ln() - x - Decimal(math.lgamma(shape)) - log_tail).exp()
        step = min((target.ln() - log_tail) / slope, Decimal(1))
        x *= step.exp()
        if abs(step) < Decimal(10) ** -digits:
            return x
    raise InputError("the quantile was not found")
