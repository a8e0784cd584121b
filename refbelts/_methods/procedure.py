"""What a method is, and a method with its levels."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._inputs.exact import input_error
from refbelts._inputs.level import Level
from refbelts._numerics.ball import Value
from refbelts._posteriors.base import Posterior

Ends = tuple[Value, Value]


class Method(NamedTuple):
    """One way to turn an observation into an interval."""

    name: str
    #: Takes a posterior, which holds the observation, a level and a number of bits.
    ends: Callable[..., Ends]
    #: A few words, printed beside a result.
    summary: str
    #: The definition that its golden suite carries, in ASCII. With none, it has no suite.
    definition: str
    #: Whether that definition speaks of the posterior.
    credible: bool = False
    #: If the upper end is raised to a second level: that level's default tail, as a share of ε.
    upper_tail_fraction: mpq | None = None
    #: If its accepted sets can have gaps: the ends of all their pieces.
    pieces: Callable[..., list[Value]] | None = None
    #: Whether both ends are known to rise with the count, and to grow without bound.
    monotonic: bool = False
    #: Its own limits on the count and on the digits, if they are tighter than the model's.
    max_n: int | None = None
    max_digits: int | None = None


@dataclass(frozen=True)
class Procedure:
    """A method with its levels: all that is needed to turn an observation into an interval."""

    model: str
    rule: Method
    level: Level
    #: The level 1 − ε′ of `conservative`, and None for every other method.
    upper_level: Level | None = None

    @property
    def method(self) -> str:
        """The method's name."""
        return self.rule.name

    @property
    def levels(self) -> tuple[Level, ...]:
        """The level, and the raised one if there is one."""
        return (self.level,) if self.upper_level is None else (self.level, self.upper_level)

    @property
    def upper_cl(self) -> str | None:
        """The raised level as text, unless it is the default."""
        share = self.rule.upper_tail_fraction
        return (
            None
            if not share or self.upper_level == self.level.scaled(share)
            else str(self.upper_level)
        )

    @property
    def given_levels(self) -> tuple[Level, ...]:
        """The levels that the caller chose, to which limits apply."""
        return self.levels if self.upper_cl else (self.level,)

    def check_count(self, n: int, digits: int) -> None:
        """Refuse a count or digits past this method's own limits."""
        checks = ("n", n, self.rule.max_n), ("digits", digits, self.rule.max_digits)
        for name, value, limit in checks:
            if limit is not None and value > limit:
                complaint = f"is past the limit of {self.method}; give at most {limit}"
                raise input_error(name, value, complaint)

    def ends(self, posterior: Posterior, bits: int) -> Ends:
        """Both ends, each to about `bits` bits."""
        return self.rule.ends(posterior, self.level, bits, *self.levels[1:])
