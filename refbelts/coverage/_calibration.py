"""The least `upper_cl` at which `conservative` covers, which Sec. 5.2 of the paper leaves open.

For θ between two consecutive lower ends, the intervals that start at or below θ are those of the
counts up to some k. For coverage cl, those from some m to k must contain θ, so the upper end for m
must be at least θ. That is the constraint ε′ ≤ sf(θ | m). Pr(m ≤ count ≤ k) is unimodal in θ, so
the tightest constraints are at the next lower end, and wherever m steps up by one.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from gmpy2 import mpq

from refbelts._base import progress
from refbelts._base.errors import RefbeltsError
from refbelts._base.moved import set_module
from refbelts._data.counts import Counts
from refbelts._inputs.exact import Number, input_error, read_digits, read_mean, read_real, to_text
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.procedure import Procedure
from refbelts._models.poisson import POISSON
from refbelts._numerics.ball import Ball, Value, maximum
from refbelts._numerics.gamma import gamma_guard_bits, poisson_point
from refbelts._numerics.integers import first_true
from refbelts._numerics.precision import decide
from refbelts._numerics.roots import solve_with_derivative
from refbelts._numerics.rounding import round_up
from refbelts._posteriors.poisson import Poisson
from refbelts._results.result import MethodResult, settings_of


@set_module("refbelts.coverage")
@dataclass(frozen=True, repr=False, kw_only=True)
class Calibration(MethodResult):
    """The level of the upper end that `calibrate` found.

    Examples
    --------
    >>> found = calibrate(3, digits=4)
    >>> found.upper_cl, found.needed
    ('0.9559', True)
    """

    _FIGURES = ("max_theta", "upper_cl", "needed")
    #: The end of the range, as exact text.
    max_theta: str
    #: The level as text, rounded upward so that it covers; None if no level does.
    upper_cl: str | None
    #: False if `shortest` covers already. `upper_cl` is then cl, which raises no end.
    needed: bool

    def _summary(self, spec: str) -> str:
        # A level that is rounded down would not cover, so no format shortens it.
        return f"upper_cl={self.upper_cl}"


def calibrate(
    background: Number = 0,
    *,
    max_theta: Number = 50,
    cl: Number = DEFAULT_CL,
    digits: int = 20,
    alpha: Number | None = None,
) -> Calibration:
    """The least `upper_cl` at which "conservative" has coverage of at least cl for a count.

    The paper's default, 1 − upper_cl = 0.8·(1 − cl), need not cover at every θ.

    Parameters
    ----------
    background : number, default 0
        The known mean number of background events.
    max_theta : number, default 50
        The coverage must reach cl at every θ from 0 to this.
    cl, digits, alpha : optional
        As in `refbelts.poisson_interval`.

    Returns
    -------
    Calibration
        Its `upper_cl` is rounded upward, and can be passed to `refbelts.poisson_interval`.

    Raises
    ------
    InputError
        If `digits` is so few that the level rounds up to 1, or background + max_theta is above
        10,000.

    References
    ----------
    Roe & Woodroofe, arXiv:hep-ex/0007048, Sec. 5.2.

    Examples
    --------
    >>> calibrate(3, digits=6)
    <Calibration upper_cl=0.955883>
    """
    top, mean = read_mean("max_theta", max_theta), read_mean("background", background)
    procedure, digits = POISSON.procedure("shortest", cl, alpha), read_digits(digits)
    check_belt_limit(procedure, mean, top, "background + max_theta", digits)

    def attempt(bits: int) -> tuple[str | None, bool]:
        least, needed = procedure.level.cl(bits), False
        for tail in _Constraints(procedure, mean, top, bits).tails():
            if tail is None:
                return None, True
            least, needed = maximum(least, 1 - tail), True
        return str(round_up(least, digits)), needed

    level, needed = decide(attempt, digits)
    if level is not None and read_real("upper_cl", level) == 1:
        raise input_error("digits", digits, "is so few that the level rounds up to 1; ask for more")
    return Calibration(
        **settings_of(POISSON.procedure("conservative", cl, alpha), digits),
        _inputs=(("background", to_text(mean)),),
        max_theta=to_text(top),
        upper_cl=level,
        needed=needed,
    )


class _Constraints:
    """The constraints that coverage over 0 ≤ θ ≤ top puts on the upper ends."""

    def __init__(self, procedure: Procedure, background: mpq, top: mpq, bits: int) -> None:
        level, self._background, self._top = procedure.level, background, top
        bits += level.tail_bits + level.cl_bits + 8
        self._prec = bits + gamma_guard_bits(background + top + bits)
        self._tail = level.tail(self._prec)
        self._ends = [procedure.ends(Counts.known(0, background), bits)]
        while not self._ends[-1][0] > top:
            progress.report("Intervals", len(self._ends))
            self._ends.append(procedure.ends(Counts.known(len(self._ends), background), bits))
        if any(b[0] < a[0] or b[1] < a[1] for a, b in pairwise(self._ends)):
            raise RefbeltsError("the shortest intervals do not rise with n here, as this needs")

    def _mass_minus_cl(self, first: int, last: int, theta: Ball) -> tuple[Ball, Ball]:
        """Pr(first ≤ count ≤ last) − cl, and its derivative in θ."""
        under, over = (poisson_point(n, theta + self._background) for n in (first - 1, last))
        return self._tail - under.cdf - over.sf, under.pdf - over.pdf

    def _first_needed(self, last: int, theta: Ball) -> int:
        """The greatest m with Pr(m ≤ count ≤ last) ≥ cl, or −1 if there is none."""
        guess = 2 * int(float(theta + self._background)) - last
        return (
            first_true(lambda m: self._mass_minus_cl(m, last, theta)[0] < 0, guess, 0, last + 1) - 1
        )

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
                mass_minus_cl = partial(self._mass_minus_cl, n + 1, last)
                root = solve_with_derivative(mass_minus_cl, (low + high).scaled(-1), low, high)
                yield from self._bound(n, root)

    def _bound(self, n: int, theta: Ball) -> Iterator[Ball]:
        upper: Value = self._ends[n][1]
        if theta > upper:
            yield Poisson(n, self._background).evaluate(theta).sf
