"""What a method is, and a method with its levels."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._data.base import Data
from refbelts._data.counts import Counts
from refbelts._inputs.exact import input_error
from refbelts._inputs.level import Level
from refbelts._methods.gaussian_belts import GaussianBelt
from refbelts._numerics.ball import Value

Ends = tuple[Value, Value]


class BeltLimits(NamedTuple):
    """Limits on work that needs the interval of every likely outcome, such as coverage."""

    #: The largest b + θ.
    max_mean: int = limits.BELT_MEAN
    #: The most digits where b + θ is small. Elsewhere `limits.BELT_DIGITS` holds.
    max_digits_at_small_mean: int = limits.SMALL_BELT[1]
    #: Neither cl nor 1 − cl may be below 10^−this.
    tail_exponent: int = limits.BELT_TAIL_EXPONENT
    #: The least cl.
    min_cl: mpq = mpq(0)
    #: The largest background of a sensitivity, if that is less than `max_mean`.
    max_sensitivity_background: int | None = None


class Method(NamedTuple):
    """One way to turn an observation into an interval.

    Other code asks these fields what it needs to know, and never tests the name.
    """

    name: str
    #: Takes the data, a level and a number of bits.
    ends: Callable[..., Ends]
    #: A few words, printed beside a result.
    summary: str
    #: Whether it rests on the posterior.
    credible: bool = False
    #: Which of "background_error" and "efficiency_error" it can take.
    errors: tuple[str, ...] = ()
    #: For a Gaussian measurement: its acceptance regions.
    belt: type[GaussianBelt] | None = None

    # How the ends are chosen, which decides the theorems that hold for its coverage. At most one of
    # these four is true.
    #: The interval is [0, u] for every observation, and u rises with the count.
    upper_limit_only: bool = False
    #: Each end leaves out (1 − cl)/2, of the posterior or of the sampling distribution.
    equal_tails: bool = False
    #: It starts from the region of highest posterior density.
    highest_density: bool = False
    #: It is Neyman's construction, with outcomes ordered by their likelihood ratio.
    likelihood_ratio_ordering: bool = False

    #: Whether outcomes are conditioned on what the observation tells of the background (Sec. 3).
    conditional: bool = False
    #: If it takes `upper_cl`: the default of 1 − upper_cl, as a fraction of 1 − cl.
    upper_tail_fraction: mpq | None = None
    #: If its accepted sets can have gaps: the ends of all their pieces.
    pieces: Callable[..., list[Value]] | None = None
    #: Whether both ends are known to rise with the count, and to grow without bound.
    monotonic: bool = False
    #: Whether the upper end is known to rise with the count; docs/algorithms.md has the proofs.
    upper_end_rises: bool = False

    #: Whether it takes about a hundred times as long as the others.
    costly: bool = False
    #: Its own limits on the count and on the digits, if they are tighter than the model's.
    max_n: int | None = None
    max_digits: int | None = None
    belt_limits: BeltLimits = BeltLimits()

    @property
    def takes_upper_cl(self) -> bool:
        """Whether the upper end is raised to a second level."""
        return self.upper_tail_fraction is not None

    @property
    def credible_equal_tails(self) -> bool:
        """Whether the ends are the (1 − cl)/2 and (1 + cl)/2 quantiles of the posterior."""
        return self.equal_tails and self.credible

    @property
    def classical_equal_tails(self) -> bool:
        """Whether this is Neyman's construction with central acceptance regions."""
        return self.equal_tails and not self.credible

    @property
    def unified(self) -> bool:
        """Whether this is the ordering of Feldman and Cousins, with no conditioning."""
        return self.likelihood_ratio_ordering and not self.conditional


@dataclass(frozen=True)
class Procedure:
    """A method with its levels: all that is needed to turn an observation into an interval."""

    model: str
    method: Method
    level: Level
    #: The level 1 − ε′ of `conservative`, and None for every other method.
    upper_level: Level | None = None

    @property
    def belt(self) -> GaussianBelt:
        """The acceptance regions for a Gaussian measurement."""
        assert self.method.belt is not None
        return self.method.belt(self.level, self.upper_level)

    @property
    def levels(self) -> tuple[Level, ...]:
        """The level, and that of the upper end if there is one."""
        return (self.level,) if self.upper_level is None else (self.level, self.upper_level)

    @property
    def upper_cl(self) -> str | None:
        """The level of the upper end as text, unless it is the default."""
        share = self.method.upper_tail_fraction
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
        checks = ("n", n, self.method.max_n), ("digits", digits, self.method.max_digits)
        for name, value, limit in checks:
            if limit is not None and value > limit:
                complaint = f"is past the limit of {self.method.name}; give at most {limit}"
                raise input_error(name, value, complaint)

    def check_limits(self, data: Data, digits: int) -> None:
        """Refuse the data, the digits or the levels for which an interval would take too long."""
        data.check_limits(digits, *self.given_levels)
        if isinstance(data, Counts):
            self.check_count(data.n, digits)
        if self.method.credible:
            data.check_posterior_limits(digits, *self.given_levels)

    def ends(self, data: Data, bits: int) -> Ends:
        """Both ends, each to about `bits` bits."""
        return self.method.ends(data, self.level, bits, *self.levels[1:])
