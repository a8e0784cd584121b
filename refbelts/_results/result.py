"""The objects that results come in."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import mpmath
from gmpy2 import mpq

from refbelts._inputs.exact import Ratio, read_real, to_text
from refbelts._inputs.units import UNRECORDED
from refbelts._methods.procedure import Procedure
from refbelts._numerics.number import RoundedNumber
from refbelts._numerics.rounding import Rounded

#: The layout of `to_dict()`, which users store.
RESULT_FORMAT = 1

Inputs = tuple[tuple[str, str | tuple[Ratio, ...]], ...]


def optional_inputs(procedure: Procedure, exposure: mpq | int = 1) -> Inputs:
    """The inputs that a result records only where they differ from their defaults."""
    inputs: Inputs = ()
    if exposure != 1:
        inputs += (("exposure", to_text(mpq(exposure))),)
    if procedure.upper_cl:
        inputs += (("upper_cl", procedure.upper_cl),)
    return inputs


def recorded(inputs: Mapping[str, Any]) -> Inputs:
    """Exact inputs as a result holds them: a number as text, and a list as its numbers."""
    return tuple((k, v if isinstance(v, tuple) else to_text(v)) for k, v in inputs.items())


def record_header(inputs: Inputs, **settings: object) -> dict[str, Any]:
    """The start of every `to_dict()`: the format, the settings and the inputs."""
    texts = {k: v if isinstance(v, str) else list(map(to_text, v)) for k, v in inputs}
    return {"format": RESULT_FORMAT, **settings, "inputs": texts}


def brief(inputs: Inputs) -> Inputs:
    """The inputs for a notebook, where a list gives only its length."""
    return tuple((k, v if isinstance(v, str) else f"{len(v)} values") for k, v in inputs)


def html_table(record: Mapping[str, Any]) -> str:
    """A result's record, as a notebook shows it."""
    from html import escape

    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{k} = {text(v)}" for k, v in value.items() if v is not None)
        if isinstance(value, list):
            return " to ".join(value) if len(value) == 2 else ", ".join(value)
        return str(value)

    row = '<tr><th>{}</th><td style="text-align: left; overflow-wrap: anywhere">{}</td></tr>'
    rows = (row.format(k, escape(text(v))) for k, v in record.items() if k != "format")
    return f"<table>{''.join(rows)}</table>"


class Stored:
    """A result whose pickle names no private class: its rounded numbers go as plain pairs.

    Each subclass also sets `__module__` to its public home.
    """

    #: The fields that hold a `Rounded` or None, or a tuple of those.
    _ROUNDED: ClassVar[tuple[str, ...]] = ()

    def __getstate__(self) -> dict[str, Any]:
        return self._recast(vars(self), tuple)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(self._recast(state, Rounded._make))

    def _recast(self, state: dict[str, Any], make: Callable[[Any], object]) -> dict[str, Any]:
        def recast(value: Any) -> object:
            if value is None:
                return None
            if isinstance(value[0], tuple):
                return tuple(map(recast, value))
            return make(value)

        return {k: recast(v) if k in self._ROUNDED else v for k, v in state.items()}


@dataclass(frozen=True, repr=False)
class Result(Stored):
    """What every result says of how it was made.

    Results hold exact numbers and text, since some releases of mpmath round an mpf on unpickling.
    """

    #: The model's name, such as "poisson".
    model: str
    #: The method's name, such as "shortest".
    method: str
    #: The level as exact text: "0.9", "2/3" or "3sigma".
    cl: str
    #: How many significant digits each number has.
    digits: int
    _inputs: Inputs

    def _repr_html_(self) -> str:
        short = replace(self, _inputs=brief(self._inputs))
        record, header = short.to_dict(), Result.to_dict(short)
        return html_table({k: v for k, v in record.items() if k not in header} | header)

    def to_dict(self) -> dict[str, Any]:
        """Give all that is needed to compute the result again.

        Returns
        -------
        dict
            The model, the method, the level, the digits and the inputs, ready for JSON.
        """
        settings = {"model": self.model, "method": self.method, "cl": self.cl}
        return record_header(self._inputs, **settings, digits=self.digits)


@dataclass(frozen=True, repr=False)
class Interval(Result):
    """An interval whose ends are correctly rounded to `digits` significant digits.

    The interval functions make these. The constructor is not public. An interval unpacks as
    `lower, upper`, and `theta in interval` tests a value against the rounded ends.

    Attributes
    ----------
    lower, upper : mpf
        The ends.
    model, method, cl, digits
        How it was computed.

    Examples
    --------
    >>> from refbelts import poisson_interval
    >>> interval = poisson_interval(10, 3, digits=6)
    >>> print(interval)
    [2.63202, 13.1933]
    >>> lower, upper = interval
    >>> float(upper), interval.method, interval.cl
    (13.1933, 'shortest', '0.9')
    >>> 5 in interval, f"{interval:.2f}"
    (True, '[2.63, 13.19]')
    """

    __module__ = "refbelts"
    _ROUNDED = ("_ends",)
    _ends: tuple[Rounded, Rounded]

    @property
    def lower(self) -> mpmath.mpf:
        """The lower end, with every digit whatever `mpmath.mp.dps` is."""
        return self._ends[0].to_mpf()

    @property
    def upper(self) -> mpmath.mpf:
        """The upper end, with every digit whatever `mpmath.mp.dps` is."""
        return self._ends[1].to_mpf()

    def __iter__(self) -> Iterator[mpmath.mpf]:
        return iter((self.lower, self.upper))

    def __contains__(self, theta: object) -> bool:
        """Whether θ lies between the rounded ends, both included."""
        # A result stands for its decimal, so that an interval holds its own ends.
        given = str(theta) if isinstance(theta, RoundedNumber) else theta
        at = read_real("theta", given, UNRECORDED)
        below, above = (end.compare(at) for end in self._ends)
        return below <= 0 <= above

    def __str__(self) -> str:
        return f"[{self._ends[0]}, {self._ends[1]}]"

    def __format__(self, spec: str) -> str:
        return f"[{self.lower:{spec}}, {self.upper:{spec}}]"

    def __repr__(self) -> str:
        return f"<Interval {self} {self.model} {self.method} cl={self.cl}>"

    def to_dict(self) -> dict[str, Any]:
        """Give the ends as decimal strings, beside all that is needed to compute them again.

        Returns
        -------
        dict
            Ready for JSON, with the ends under "lower" and "upper".

        Examples
        --------
        >>> from refbelts import poisson_interval
        >>> poisson_interval(10, 3, digits=6).to_dict()["upper"]
        '13.1933'
        """
        return {**super().to_dict(), "lower": str(self._ends[0]), "upper": str(self._ends[1])}
