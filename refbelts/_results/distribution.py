"""What the public posterior of every model offers."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, ClassVar

import mpmath
from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._numerics.ball import Ball, Value, exact_sign
from refbelts._numerics.exact import Number, read_digits, read_real, shown
from refbelts._numerics.level import Level, read_probability
from refbelts._numerics.normal import normal_guard
from refbelts._numerics.number import infinity
from refbelts._numerics.precision import round_one
from refbelts._numerics.rounding import Marked
from refbelts._posteriors.quantile import quantile
from refbelts._results.observation import Observation

_ZERO, _ONE = mpq(0), mpq(1)


class Distribution:
    """A posterior for θ ≥ 0. Every method returns an mpf that is right to `digits` digits."""

    #: The model's reader of its inputs.
    _observe: ClassVar[Callable[..., Observation]]

    def __init__(self, **inputs: object) -> None:
        self._observed = type(self)._observe(**inputs)
        self._posterior, self._scale = self._observed.posterior, self._observed.scale

    def __getstate__(self) -> dict[str, Any]:
        """Only the inputs are stored, so that a pickle names no private class."""
        own = {
            k: v for k, v in vars(self).items() if k not in ("_observed", "_posterior", "_scale")
        }
        return {**own, "_inputs": dict(self._observed.inputs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        listed = "ratios" in inspect.signature(type(self)._observe).parameters
        inputs = state.pop("_inputs") if "_inputs" in state else _released_inputs(state, listed)
        vars(self).update(state)
        Distribution.__init__(self, **inputs)

    def pdf(self, theta: Number, *, digits: int = 20) -> mpmath.mpf:
        """The density at θ, which is 0 for θ < 0."""
        at = self._read(theta)

        def density(bits: int) -> Value:
            if at < 0:
                return _ZERO
            return self._marked(self._posterior.density(self._ball(at, bits)), at, lambda f, _: f)

        return self._round(density, digits, 1 / self._scale)

    def cdf(self, theta: Number, *, digits: int = 20) -> mpmath.mpf:
        """The probability of at most θ."""
        at, point = self._read(theta), self._posterior.point

        def below(bits: int) -> Value:
            return self._marked(point(self._ball(at, bits)).below, at, lambda _, tail: 1 - tail)

        return self._round(below if at > 0 else lambda bits: _ZERO, digits)

    def sf(self, theta: Number, *, digits: int = 20) -> mpmath.mpf:
        """The probability of more than θ, with all its digits however small it is."""
        at, point = self._read(theta), self._posterior.point

        def above(bits: int) -> Value:
            return self._marked(point(self._ball(at, bits)).above, at, lambda _, tail: tail)

        return self._round(above if at > 0 else lambda bits: _ONE, digits)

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

    def mean(self, *, digits: int = 20) -> mpmath.mpf:
        """The mean of θ. For a Gaussian this is the best estimate of ISO 11929."""
        return self._round(partial(self._posterior.moment, "mean"), digits, self._scale)

    def std(self, *, digits: int = 20) -> mpmath.mpf:
        """The standard deviation of θ."""
        return self._round(partial(self._posterior.moment, "std"), digits, self._scale)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._describe()}>"

    def _describe(self) -> str:
        """The observation in the paper's letters."""
        letters = {"ratios": "n", "background": "b"}
        return ", ".join(
            f"{letters.get(k, k)} = {shown(len(v) if isinstance(v, tuple) else v)}"
            for k, v in self._observed.inputs.items()
        )

    def _read(self, theta: Number) -> mpq:
        return read_real("theta", theta) / self._scale

    def _ball(self, theta: mpq, bits: int) -> Ball:
        # No log-density falls faster than θ². Rounding up lets nearby calls share their set-up.
        prec = bits + self._posterior.guard() + normal_guard(theta)
        return Ball.of(theta, prec + -prec % 32)

    def _marked(self, value: Ball, theta: mpq, pick: Callable[[mpq, mpq], mpq]) -> Marked:
        """Where the density and the tail are rational, they settle a tie."""

        def side(candidate: mpq) -> int | None:
            exact = self._posterior.exact_point(theta)
            return None if exact is None else exact_sign(pick(*exact) - candidate)

        return Marked(value, side)

    def _quantile(self, tail: mpq, digits: int) -> mpmath.mpf:
        if tail in (0, 1):
            zero = self._round(lambda bits: _ZERO, digits)
            return zero if tail else infinity()
        level = Level(tail)
        self._observed.check(1, level)
        return self._round(lambda bits: quantile(self._posterior, level, bits), digits, self._scale)

    def _round(
        self, compute: Callable[[int], Value], digits: int, scale: mpq | int = 1
    ) -> mpmath.mpf:
        digits = read_digits(digits)
        self._observed.check(digits)
        return round_one(compute, digits, scale).to_mpf()


def _released_inputs(state: dict[str, Any], listed: bool) -> dict[str, Any]:
    """The inputs of a posterior whose pickle holds its working parts, as the first ones did."""
    inner, scale = vars(state.pop("_posterior")), state.pop("_scale")
    events, text = state.pop("_events"), state.pop("_observation")
    if "x" in inner:
        return {"x": inner["x"] * scale, "sigma": scale}
    if "_odds" not in inner:
        n, background = inner["n"], inner["background"]
        observed = {"ratios": [1] * n + [0] * (events - n)} if listed else {"n": n}
        return {**observed, "background": background}
    # Only r/b matters, so any b serves if its text was cut short.
    background = _ONE
    with suppress(InputError):
        background = read_real("b", text.partition("b = ")[2])
    ratios = [odds * background for odds in inner["_odds"]]
    return {"ratios": ratios + [0] * (events - len(ratios)), "background": background}
