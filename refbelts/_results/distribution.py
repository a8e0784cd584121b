"""What the public posterior of every model offers."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, wraps
from typing import Any, ClassVar, Self, cast

import mpmath
from gmpy2 import mpq

from refbelts._base.errors import InputError
from refbelts._inputs.broadcast import Broadcast, F, elementwise
from refbelts._inputs.exact import Numbers, read_digits, read_real, shown
from refbelts._inputs.level import Level, read_probability
from refbelts._inputs.units import Unit
from refbelts._numerics.ball import Ball, Value, exact_sign
from refbelts._numerics.normal import normal_guard_bits
from refbelts._numerics.number import infinity
from refbelts._numerics.precision import round_one
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts._posteriors.quantile import quantile
from refbelts._results.observation import Observation

_ZERO, _ONE = mpq(0), mpq(1)


def _broadcasting(method: F) -> F:
    """Broadcast a method's arguments, and with them the members of an array of posteriors."""
    spread = elementwise()(method)

    @wraps(method)
    def over_members(self: "Distribution", *arguments: Any, **options: Any) -> Any:
        return spread(self if self._members is None else self._members, *arguments, **options)

    return cast(F, over_members)


class Distribution:
    """A posterior for θ ≥ 0. Every method returns an mpf that is right to `digits` digits.

    The inputs and the methods' arguments may be sequences or arrays. They are broadcast together.
    """

    #: The model's reader of its inputs, and those of them that are lists of events.
    _observe: ClassVar[Callable[..., Observation]]
    _listed: ClassVar[tuple[str, ...]] = ()
    #: If the inputs are sequences or arrays: a posterior for each element, in their shape.
    _members: Any = None

    def __init__(self, **inputs: object) -> None:
        calls = Broadcast(inputs, self._listed)
        if calls.shape:
            self._members = calls.map(lambda **one: object.__new__(type(self))._take(**one))
        else:
            calls.map(self._take)

    def _take(self, **inputs: object) -> Self:
        self._observed = type(self)._observe(**inputs)
        self._posterior, self._scale = self._observed.posterior, self._observed.scale
        self._unit = tuple(self._observed.unit)
        return self

    def __getstate__(self) -> dict[str, Any]:
        """Only the inputs are stored, so that a pickle names no private class."""
        own = {
            k: v for k, v in vars(self).items() if k not in ("_observed", "_posterior", "_scale")
        }
        return own if "_members" in own else {**own, "_inputs": dict(self._observed.inputs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_members" not in state:
            self._take(**state.pop("_inputs", None) or _released_inputs(state, bool(self._listed)))
        vars(self).update(state)

    @_broadcasting
    def pdf(self, theta: Numbers, *, digits: int = 20) -> Any:
        """The density at θ, which is 0 for θ < 0."""
        at = self._read(theta)

        def density(bits: int) -> Value:
            if at < 0:
                return _ZERO
            return self._marked(self._posterior.pdf(self._ball(at, bits)), at, lambda f, _: f)

        return self._round(density, digits, 1 / self._scale)

    @_broadcasting
    def cdf(self, theta: Numbers, *, digits: int = 20) -> Any:
        """The probability of at most θ."""
        at, point = self._read(theta), self._posterior.evaluate

        def below(bits: int) -> Value:
            return self._marked(point(self._ball(at, bits)).cdf, at, lambda _, tail: 1 - tail)

        return self._round(below if at > 0 else lambda bits: _ZERO, digits)

    @_broadcasting
    def sf(self, theta: Numbers, *, digits: int = 20) -> Any:
        """The probability of more than θ, with all its digits however small it is."""
        at, point = self._read(theta), self._posterior.evaluate

        def above(bits: int) -> Value:
            return self._marked(point(self._ball(at, bits)).sf, at, lambda _, tail: tail)

        return self._round(above if at > 0 else lambda bits: _ONE, digits)

    @_broadcasting
    def ppf(self, p: Numbers, *, digits: int = 20) -> Any:
        """The θ with probability p below it, for 0 ≤ p ≤ 1; infinity at p = 1."""
        return self._quantile(1 - read_probability("p", p), digits)

    @_broadcasting
    def isf(self, p: Numbers, *, digits: int = 20) -> Any:
        """The θ with probability p above it, for 0 ≤ p ≤ 1; infinity at p = 0."""
        return self._quantile(read_probability("p", p), digits)

    @_broadcasting
    def mode(self, *, digits: int = 20) -> Any:
        """The θ of highest density."""
        posterior = self._posterior
        return self._round(
            lambda bits: posterior.mode(bits + posterior.guard_bits()), digits, self._scale
        )

    @_broadcasting
    def mean(self, *, digits: int = 20) -> Any:
        """The mean of θ. For a Gaussian this is the best estimate of ISO 11929."""
        return self._round(partial(self._posterior.moment, "mean"), digits, self._scale)

    @_broadcasting
    def std(self, *, digits: int = 20) -> Any:
        """The standard deviation of θ."""
        return self._round(partial(self._posterior.moment, "std"), digits, self._scale)

    def __repr__(self) -> str:
        if self._members is not None:
            return f"<{type(self).__name__} of shape {Broadcast({'': self._members}).shape}>"
        inputs = ", ".join(f"{name} = {shown(value)}" for name, value in self._summary().items())
        return f"<{type(self).__name__} {inputs}>"

    def _summary(self) -> dict[str, mpq | int]:
        """The observation in the paper's letters."""
        letters = {"ratios": "n", "background": "b"}
        inputs = self._observed.inputs.items()
        return {letters.get(k, k): len(v) if isinstance(v, tuple) else v for k, v in inputs}

    def _read(self, theta: object) -> mpq:
        return read_real("theta", theta, Unit._make(self._unit)) / self._scale

    def _ball(self, theta: mpq, bits: int) -> Ball:
        # No log-density falls faster than θ². Rounding up lets nearby calls share their set-up.
        prec = bits + self._posterior.guard_bits() + normal_guard_bits(theta)
        return Ball.of(theta, prec + -prec % 32)

    def _marked(
        self, value: Ball, theta: mpq, pick: Callable[[mpq, mpq], mpq]
    ) -> BallWithTieBreaker:
        """Where the density and the tail are rational, they settle a tie."""

        def side(candidate: mpq) -> int | None:
            exact = self._posterior.exact_pdf_and_sf(theta)
            return None if exact is None else exact_sign(pick(*exact) - candidate)

        return BallWithTieBreaker(value, side)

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
