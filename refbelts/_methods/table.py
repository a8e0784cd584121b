"""The one table from a model and a name to a method, which every layer above reads."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from refbelts import _limits
from refbelts._methods import central, credible, feldman_cousins, roe_woodroofe, unified_gaussian
from refbelts._numerics.ball import Value
from refbelts._numerics.exact import refuse
from refbelts._numerics.level import DEFAULT_CL, Level, read_level
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.shortest import shortest

Ends = tuple[Value, Value]

#: Each function takes a posterior, which holds the observation, a level and a number of bits.
METHODS: dict[str, dict[str, Callable[..., Ends]]] = {
    "poisson": {
        "shortest": shortest,
        "upper": credible.upper,
        "conservative": credible.conservative,
        "feldman-cousins": feldman_cousins.published,
        "feldman-cousins-raw": feldman_cousins.raw,
        "roe-woodroofe-1999": roe_woodroofe.conditional,
        "central": central.central,
    },
    "gaussian": {
        "shortest": shortest,
        "upper": credible.upper,
        "conservative": credible.conservative_gaussian,
        "feldman-cousins": unified_gaussian.feldman_cousins_gaussian,
        "feldman-cousins-raw": unified_gaussian.feldman_cousins_gaussian,
        "roe-woodroofe-1999": unified_gaussian.roe_woodroofe_gaussian,
        "central": central.central_gaussian,
    },
    "events": {
        "shortest": shortest,
        "upper": credible.upper,
        "conservative": credible.conservative,
    },
}

#: The methods for counts whose accepted sets can have gaps, and the ends of all their pieces.
PIECES: dict[str, Callable[[Poisson, Level, int], list[Value]]] = {
    "feldman-cousins-raw": feldman_cousins.raw_pieces,
    "roe-woodroofe-1999": roe_woodroofe.conditional_pieces,
}

DESCRIPTIONS = {
    "shortest": "shortest credible region under a flat prior",
    "upper": "posterior quantile under a flat prior",
    "conservative": "shortest credible region with its upper end raised",
    "feldman-cousins": "likelihood-ratio ordering, as in the published tables",
    "feldman-cousins-raw": "likelihood-ratio ordering, with no rule in b",
    "roe-woodroofe-1999": "likelihood-ratio ordering, given what is known of the background",
    "central": "classical construction with equal tails",
}

_OTHER_NAMES = {
    "kraft-burrows-nousek": "is called shortest here; give that",
    "kbn": "is called shortest here; give that",
    "cls": "is called upper here; give that",
    "all": "works only for single intervals on the command line and for plots; name one method",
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

    @property
    def upper_cl(self) -> str | None:
        """The raised level as text, unless it is the default."""
        default = self.raised in (None, credible.default_raised(self.model, self.level))
        return None if default else str(self.raised)

    @property
    def given_levels(self) -> tuple[Level, ...]:
        """The levels that the caller chose, to which limits apply."""
        return self.levels if self.upper_cl else (self.level,)

    def check_count(self, n: int, digits: int) -> None:
        """Refuse a count or digits past this method's own limits."""
        if self.method != "roe-woodroofe-1999":
            return
        limits = ("n", n, _limits.CONDITIONAL_COUNT), ("digits", digits, _limits.CONDITIONAL_DIGITS)
        for name, value, most in limits:
            if value > most:
                raise refuse(
                    name, value, f"is past the limit of {self.method}; give at most {most}"
                )

    def ends(self, posterior: Posterior, bits: int) -> Ends:
        """Both ends, each to about `bits` bits."""
        return METHODS[self.model][self.method](posterior, self.level, bits, *self.levels[1:])


def read_procedure(
    model: str, method: Any, cl: object = DEFAULT_CL, alpha: object = None, upper_cl: object = None
) -> Procedure:
    """Check a caller's method and levels."""
    if not isinstance(method, str) or method not in METHODS[model]:
        if isinstance(method, str) and method.lower() in _OTHER_NAMES:
            raise refuse("method", method, _OTHER_NAMES[method.lower()])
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
