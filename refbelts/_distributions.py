"""The public posterior objects."""

from collections.abc import Callable, Iterable
from functools import partial

import mpmath
from gmpy2 import mpq

from refbelts._intervals import read_gaussian, read_poisson
from refbelts._methods.table import Procedure
from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.exact import (
    Number,
    read_digits,
    read_mean,
    read_ratios,
    read_real,
    shown,
)
from refbelts._numerics.level import Level, read_probability
from refbelts._numerics.normal import normal_guard
from refbelts._numerics.precision import round_all, round_one
from refbelts._numerics.rounding import Marked
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.events import check_event_limits, event_posterior
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.quantile import quantile

_ZERO, _ONE = mpq(0), mpq(1)


class _Distribution:
    """A posterior for θ ≥ 0. Every method returns an mpf that is right to `digits` digits."""

    def __init__(
        self, posterior: Posterior, scale: mpq, events: int, **shown_inputs: object
    ) -> None:
        self._observation = ", ".join(f"{k} = {shown(v)}" for k, v in shown_inputs.items())
        self._posterior, self._scale, self._events = posterior, scale, events

    def pdf(self, theta: Number, *, digits: int = 20) -> mpmath.mpf:
        """The density at θ, which is 0 for θ < 0."""
        at = self._read(theta)

        def density(bits: int) -> Value:
            if at < 0:
                return _ZERO
            value = self._posterior.density(self._ball(at, bits))
            return value if at else Marked(value, self._compare_density_at_zero)

        return self._round(density, digits, 1 / self._scale)

    def cdf(self, theta: Number, *, digits: int = 20) -> mpmath.mpf:
        """The probability of at most θ."""
        at, point = self._read(theta), self._posterior.point
        return self._round(
            lambda bits: point(self._ball(at, bits)).below if at > 0 else _ZERO, digits
        )

    def sf(self, theta: Number, *, digits: int = 20) -> mpmath.mpf:
        """The probability of more than θ, with all its digits however small it is."""
        at, point = self._read(theta), self._posterior.point
        return self._round(
            lambda bits: point(self._ball(at, bits)).above if at > 0 else _ONE, digits
        )

    def ppf(self, p: Number, *, digits: int = 20) -> mpmath.mpf:
        """The θ with probability p below it, for 0 ≤ p ≤ 1; infinity at p = 1."""
        return self._quantile(1 - read_probability("p", p), digits)

    def isf(self, p: Number, *, digits: int = 20) -> mpmath.mpf:
        """The θ with probability p above it, for 0 ≤ p ≤ 1; infinity at p = 0."""
        return self._quantile(read_probability("p", p), digits)

    def mode(self, *, digits: int = 20) -> mpmath.mpf:
        """The θ of highest density."""
        posterior = self._posterior
        return self._round(
            lambda bits: posterior.mode(bits + posterior.guard()), digits, self._scale
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._observation}>"

    def _interval(self, procedure: Procedure, digits: int) -> list[mpq]:
        """A method's ends for this observation, for drawing. It shares this object's set-up."""
        if isinstance(self._posterior, Poisson):
            procedure.check_count(self._posterior.n, digits)
        check_event_limits(self._events, digits, *procedure.given_levels)
        ends = round_all(partial(procedure.ends, self._posterior), digits, self._scale)
        return [read_real("an end", str(end)) for end in ends]

    def _read(self, theta: Number) -> mpq:
        return read_real("theta", theta) / self._scale

    def _ball(self, theta: mpq, bits: int) -> Ball:
        # No log-density falls faster than θ². Rounding up lets nearby calls share their set-up.
        prec = bits + self._posterior.guard() + normal_guard(theta)
        return Ball.of(theta, prec + -prec % 32)

    def _compare_density_at_zero(self, candidate: mpq) -> int | None:
        return 0 if self._posterior.exact_density_at_zero() == candidate else None

    def _quantile(self, tail: mpq, digits: int) -> mpmath.mpf:
        if tail in (0, 1):
            zero = self._round(lambda bits: _ZERO, digits)
            return zero if tail else mpmath.inf
        level = Level(tail)
        check_event_limits(self._events, 1, level)
        return self._round(lambda bits: quantile(self._posterior, level, bits), digits, self._scale)

    def _round(
        self, compute: Callable[[int], Value], digits: int, scale: mpq | int = 1
    ) -> mpmath.mpf:
        digits = read_digits(digits)
        check_event_limits(self._events, digits)
        return round_one(compute, digits, scale).to_mpf()


class PoissonPosterior(_Distribution):
    """The signal given a count n over a known background: p_(θ+b)(n)/P_b(n) (Eq. 9).

    >>> posterior = PoissonPosterior(10, 3)
    >>> float(posterior.mode()), float(posterior.sf(100, digits=5))
    (7.0, 7.5905e-32)
    """

    def __init__(self, n: Number, background: Number = 0) -> None:
        observed = read_poisson(n, background)
        super().__init__(observed, _ONE, 0, n=observed.n, b=observed.background)


class GaussianPosterior(_Distribution):
    """A non-negative mean given a measurement x: φ(x − θ)/Φ(x) in units of sigma (Eq. 2).

    >>> float(GaussianPosterior(0).pdf(0, digits=3))
    0.798
    """

    def __init__(self, x: Number, sigma: Number = 1) -> None:
        observed, scale = read_gaussian(x, sigma)
        super().__init__(observed, scale, 0, x=observed.x * scale, sigma=scale)


class EventPosterior(_Distribution):
    """The signal given events with signal/background ratios: ∝ e^(−θ) Π (b + θ·r_k) (Eq. 16).

    >>> float(EventPosterior([0.9] * 4, 3).mode(digits=6))
    0.666667
    """

    def __init__(self, ratios: Iterable[Number], background: Number) -> None:
        mean, exact = read_mean("background", background), read_ratios("ratios", ratios)
        super().__init__(event_posterior(exact, mean), _ONE, len(exact), n=len(exact), b=mean)
