"""What the public posterior of every model offers."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ClassVar, Self, cast

import mpmath
from gmpy2 import mpq

from refbelts._data.base import Data
from refbelts._inputs.broadcast import Broadcast, F, elementwise
from refbelts._inputs.exact import Numbers, read_digits, read_real, shown
from refbelts._inputs.level import Level, read_probability
from refbelts._inputs.units import Unit
from refbelts._numerics.ball import Ball, Value, exact_sign
from refbelts._numerics.number import infinity
from refbelts._numerics.precision import round_one, shared_precision
from refbelts._numerics.rounding import BallWithTieBreaker
from refbelts._posteriors.quantile import quantile
from refbelts._results.released import released_inputs

_ZERO, _ONE = mpq(0), mpq(1)


def _broadcasting(method: F) -> F:
    """Broadcast a method's arguments, and with them the members of an array of posteriors."""
    broadcast = elementwise()(method)

    @wraps(method)
    def over_members(self: "Distribution", *arguments: Any, **options: Any) -> Any:
        return broadcast(self if self._members is None else self._members, *arguments, **options)

    return cast(F, over_members)


class Distribution:
    """A posterior for θ ≥ 0. Every method returns an mpf that is right to `digits` digits.

    The inputs and the methods' arguments may be sequences or arrays. They are broadcast together.
    """

    #: The model's reader of its inputs, and those of them that are lists of events or bins.
    _read_data: ClassVar[Callable[..., Data]]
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
        self._data = type(self)._read_data(**inputs)
        self._posterior, self._scale = self._data.posterior, self._data.factor
        self._unit = tuple(self._data.unit)
        return self

    def __getstate__(self) -> dict[str, Any]:
        """Only the inputs are stored, so that a pickle names no private class."""
        own = {k: v for k, v in vars(self).items() if k not in ("_data", "_posterior", "_scale")}
        return own if "_members" in own else {**own, "_inputs": dict(self._data.inputs)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_members" not in state:
            self._take(**state.pop("_inputs", None) or released_inputs(state, bool(self._listed)))
        vars(self).update(state)

    @_broadcasting
    def pdf(self, theta: Numbers, *, digits: int = 20) -> Any:
        """Compute the probability density.

        Parameters
        ----------
        theta : number or array_like
            The value of θ.
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The density at θ, which is 0 for θ < 0.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).pdf(7, digits=4))
        0.1251
        """
        at = self._read(theta)

        def density(bits: int) -> Value:
            if at < 0:
                return _ZERO
            return self._with_tie_breaker(
                self._posterior.pdf(self._ball(at, bits)), at, lambda f, _: f
            )

        return self._round(density, digits, 1 / self._scale)

    @_broadcasting
    def cdf(self, theta: Numbers, *, digits: int = 20) -> Any:
        """Compute the cumulative distribution function.

        Parameters
        ----------
        theta : number or array_like
            The value of θ.
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The probability of at most θ.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).cdf(7, digits=4))
        0.4168
        """
        at, point = self._read(theta), self._posterior.evaluate

        def cdf(bits: int) -> Value:
            return self._with_tie_breaker(
                point(self._ball(at, bits)).cdf, at, lambda _, tail: 1 - tail
            )

        return self._round(cdf if at > 0 else lambda bits: _ZERO, digits)

    @_broadcasting
    def sf(self, theta: Numbers, *, digits: int = 20) -> Any:
        """Compute the survival function, 1 − cdf.

        Parameters
        ----------
        theta : number or array_like
            The value of θ.
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The probability of more than θ, with all its digits however small it is.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).sf(100, digits=5))
        7.5905E-32
        """
        at, point = self._read(theta), self._posterior.evaluate

        def sf(bits: int) -> Value:
            return self._with_tie_breaker(point(self._ball(at, bits)).sf, at, lambda _, tail: tail)

        return self._round(sf if at > 0 else lambda bits: _ONE, digits)

    @_broadcasting
    def ppf(self, p: Numbers, *, digits: int = 20) -> Any:
        """Compute a quantile, the inverse of `cdf`.

        Parameters
        ----------
        p : number or array_like
            A probability, from 0 to 1.
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The θ with probability p below it. It is infinite at p = 1.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).ppf(0.9, digits=4))
        12.41
        """
        return self._quantile(1 - read_probability("p", p), digits)

    @_broadcasting
    def isf(self, p: Numbers, *, digits: int = 20) -> Any:
        """Compute the inverse of `sf`.

        Parameters
        ----------
        p : number or array_like
            A probability, from 0 to 1.
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The θ with probability p above it. It is infinite at p = 0.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).isf(0.1, digits=4))
        12.41
        """
        return self._quantile(read_probability("p", p), digits)

    @_broadcasting
    def mode(self, *, digits: int = 20) -> Any:
        """Compute the mode.

        Parameters
        ----------
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The θ of highest density.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).mode(digits=4))
        7.000
        """
        posterior = self._posterior
        # The mode takes a search, and so has the limits of a quantile.
        self._data.check_posterior_limits(1, Level(mpq(1, 2)))
        return self._round(
            lambda bits: posterior.mode(bits + posterior.guard_bits()), digits, self._scale
        )

    @_broadcasting
    def mean(self, *, digits: int = 20) -> Any:
        """Compute the mean.

        Parameters
        ----------
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The mean of θ. For a Gaussian this is the best estimate of ISO 11929.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).mean(digits=4))
        8.002
        """
        return self._round(partial(self._posterior.moment, "mean"), digits, self._scale)

    @_broadcasting
    def std(self, *, digits: int = 20) -> Any:
        """Compute the standard deviation.

        Parameters
        ----------
        digits : int, default 20
            How many significant digits to give.

        Returns
        -------
        mpf or array of mpf
            The standard deviation of θ.

        Examples
        --------
        >>> from refbelts import PoissonPosterior
        >>> print(PoissonPosterior(10, 3).std(digits=4))
        3.314
        """
        return self._round(partial(self._posterior.moment, "std"), digits, self._scale)

    def __repr__(self) -> str:
        if self._members is not None:
            return f"<{type(self).__name__} of shape {Broadcast({'': self._members}).shape}>"
        inputs = ", ".join(f"{name} = {_brief(value)}" for name, value in self._summary().items())
        return f"<{type(self).__name__} {inputs}>"

    def _summary(self) -> dict[str, Any]:
        """The inputs, as a repr or a plot's title gives them."""
        return {"b" if k == "background" else k: v for k, v in self._data.inputs.items()}

    def _read(self, theta: object) -> mpq:
        return read_real("theta", theta, Unit._make(self._unit)) / self._scale

    def _ball(self, theta: mpq, bits: int) -> Ball:
        prec = bits + self._posterior.guard_bits() + self._posterior.rounding_bits(theta)
        return Ball.of(theta, shared_precision(prec))

    def _with_tie_breaker(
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
        self._data.check_posterior_limits(1, level)
        return self._round(lambda bits: quantile(self._posterior, level, bits), digits, self._scale)

    def _round(
        self, compute: Callable[[int], Value], digits: int, scale: mpq | int = 1
    ) -> mpmath.mpf:
        digits = read_digits(digits)
        self._data.check_posterior_limits(digits)
        return round_one(compute, digits, scale).to_mpf()


def _brief(value: Any) -> str:
    if not isinstance(value, tuple):
        return shown(value)
    entries = list(map(shown, value[:4]))
    if len(value) > 4:
        entries.append(f"... {len(value)} in all")
    return f"[{', '.join(entries)}]"
