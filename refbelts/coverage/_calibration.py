"""The least raised level at which `conservative` covers, which Sec. 5.2 of the paper leaves open.

Between two lower ends, the counts up to some k have intervals that start at or below θ. Coverage
needs those from some m on, and so m's upper end must reach θ. Each such need bounds ε′ by the
posterior's tail beyond θ, given m. A run's mass is unimodal in θ, so the bounds that matter are at
a stretch's far end, and where a shorter run first holds cl.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

from gmpy2 import mpq

from refbelts._base import progress
from refbelts._base.errors import RefbeltsError
from refbelts._inputs.exact import Number, input_error, read_digits, read_mean, read_real, to_text
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.procedure import Procedure
from refbelts._models.poisson import POISSON
from refbelts._numerics.ball import Ball, Value, maximum
from refbelts._numerics.gamma import gamma_guard_bits, poisson_point
from refbelts._numerics.integers import first_true
from refbelts._numerics.precision import decide
from refbelts._numerics.roots import enclose, locate
from refbelts._numerics.rounding import round_up
from refbelts._posteriors.poisson import Poisson
from refbelts._results.result import Result


@dataclass(frozen=True, repr=False)
class Calibration(Result):
    """What `calibrate` found."""

    __module__ = "refbelts.coverage"
    #: The end of the range, as exact text.
    max_theta: str
    #: The level as text, rounded upward so that it covers; None if no level does.
    upper_cl: str | None
    #: False if `shortest` covers already. `upper_cl` is then cl, which raises no end.
    needed: bool

    def __repr__(self) -> str:
        return f"<Calibration upper_cl={self.upper_cl}>"

    def to_dict(self) -> dict[str, Any]:
        """The level, beside the background and the range."""
        found = {"max_theta": self.max_theta, "upper_cl": self.upper_cl, "needed": self.needed}
        return {**super().to_dict(), **found}


def calibrate(
    background: Number = 0,
    *,
    max_theta: Number = 50,
    cl: Number = DEFAULT_CL,
    digits: int = 20,
    alpha: Number | None = None,
) -> Calibration:
    """The least `upper_cl` at which "conservative" covers at least cl, for all θ up to max_theta.

    >>> calibrate(3, digits=6)
    <Calibration upper_cl=0.955883>
    """
    top, mean = read_mean("max_theta", max_theta), read_mean("background", background)
    procedure, digits = POISSON.procedure("shortest", cl, alpha), read_digits(digits)
    check_belt_limit(procedure, mean, top, "background + max_theta", digits)

    def attempt(bits: int) -> tuple[str | None, bool]:
        least, needed = procedure.level.cl(bits), False
        for tail in _Needs(procedure, mean, top, bits).tails():
            if tail is None:
                return None, True
            least, needed = maximum(least, 1 - tail), True
        return str(round_up(least, digits)), needed

    level, needed = decide(attempt, digits)
    if level is not None and read_real("upper_cl", level) == 1:
        raise input_error("digits", digits, "is so few that the level rounds up to 1; ask for more")
    header = "poisson", "conservative", str(procedure.level), digits
    return Calibration(*header, (("background", to_text(mean)),), to_text(top), level, needed)


class _Needs:
    """What coverage asks of the upper ends over [0, top]."""

    def __init__(self, procedure: Procedure, background: mpq, top: mpq, bits: int) -> None:
        level, self._background, self._top = procedure.level, background, top
        bits += level.tail_bits + level.cl_bits + 8
        self._prec = bits + gamma_guard_bits(background + top + bits)
        self._tail = level.tail(self._prec)
        self._ends = [procedure.ends(Poisson(0, background), bits)]
        while not self._ends[-1][0] > top:
            progress.report("Intervals", len(self._ends))
            self._ends.append(procedure.ends(Poisson(len(self._ends), background), bits))
        if any(b[0] < a[0] or b[1] < a[1] for a, b in pairwise(self._ends)):
            raise RefbeltsError("the shortest intervals do not rise with n here, as this needs")

    def _surplus(self, first: int, last: int, theta: Ball) -> tuple[Ball, Ball]:
        """The mass of a run of counts minus cl, and its derivative."""
        under, over = (poisson_point(n, theta + self._background) for n in (first - 1, last))
        return self._tail - under.cdf - over.sf, under.pdf - over.pdf

    def _first_needed(self, last: int, theta: Ball) -> int:
        """The start of the shortest run up to `last` that holds cl; −1 if none does."""
        guess = 2 * int(float(theta + self._background)) - last
        return first_true(lambda m: self._surplus(m, last, theta)[0] < 0, guess, 0, last + 1) - 1

    def tails(self) -> Iterator[Ball | None]:
        """Upper bounds on ε′. None says that the lower ends alone leave out too much."""
        for last, ((start, _), (stop, _)) in enumerate(pairwise(self._ends)):
            if stop == 0:
                continue
            progress.report("Stretches", last, len(self._ends))
            far = self._top if last == len(self._ends) - 2 else stop
            low, high = Ball.of(start, self._prec), Ball.of(far, self._prec)
            near, first = self._first_needed(last, low), self._first_needed(last, high)
            if first < 0:
                yield None
                return
            yield from self._bound(first, high)
            for n in range(near, first):
                surplus = partial(self._surplus, n + 1, last)
                root = enclose(surplus, locate(surplus, (low + high).scaled(-1), low, high))
                yield from self._bound(n, root)

    def _bound(self, n: int, theta: Ball) -> Iterator[Ball]:
        upper: Value = self._ends[n][1]
        if theta > upper:
            yield Poisson(n, self._background).evaluate(theta).sf
