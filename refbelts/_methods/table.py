"""The one table from a model and a name to a method, which every layer above reads."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from refbelts._methods import credible
from refbelts._numerics.ball import Value
from refbelts._numerics.exact import refuse
from refbelts._numerics.level import DEFAULT_CL, Level, read_level
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.shortest import shortest

Ends = tuple[Value, Value]

#: Each function takes a posterior, which holds the observation, a level and a number of bits.
METHODS: dict[str, dict[str, Callable[..., Ends]]] = {
    "poisson": {
        "shortest": shortest,
        "upper": credible.upper,
        "conservative": credible.conservative,
    },
    "gaussian": {
        "shortest": shortest,
        "upper": credible.upper,
        "conservative": credible.conservative_gaussian,
    },
    "events": {
        "shortest": shortest,
        "upper": credible.upper,
        "conservative": credible.conservative,
    },
}

DESCRIPTIONS = {
    "shortest": "shortest credible region under a flat prior",
    "upper": "posterior quantile under a flat prior",
    "conservative": "shortest credible region with its upper end raised",
}


@dataclass(frozen=True)
class Procedure:
    """A method with its levels: all that is needed to turn an observation into an interval."""

    model: str
    method: str
    level: Level
    #: The level 1 − ε′ of `conservative`, and None for every other method.
    raised: Level | None = None

    @property
    def levels(self) -> tuple[Level, ...]:
        """The level, and the raised one if there is one."""
        return (self.level,) if self.raised is None else (self.level, self.raised)

    def ends(self, posterior: Posterior, bits: int) -> Ends:
        """Both ends, each to about `bits` bits."""
        return METHODS[self.model][self.method](posterior, self.level, bits, *self.levels[1:])


def read_procedure(
    model: str, method: Any, cl: object = DEFAULT_CL, alpha: object = None, upper_cl: object = None
) -> Procedure:
    """Check a caller's method and levels."""
    if not isinstance(method, str) or method not in METHODS[model]:
        choices = ", ".join(METHODS[model])
        raise refuse(
            "method", method, f"is not a method of the {model} model; choose from {choices}"
        )
    level = read_level(cl, alpha)
    if method != "conservative":
        if upper_cl is not None:
            raise refuse("upper_cl", upper_cl, "is only for the method conservative; leave it out")
        return Procedure(model, method, level)
    if upper_cl is None:
        return Procedure(model, method, level, credible.default_raised(model, level))
    return Procedure(model, method, level, read_level(upper_cl, name="upper_cl"))
