"""What all results share: their inputs and settings, and how they are shown and stored."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

import mpmath
from gmpy2 import mpq

from refbelts._inputs.exact import Ratio, to_text
from refbelts._methods.procedure import Procedure
from refbelts._numerics.number import RoundedNumber
from refbelts._numerics.rounding import Rounded

#: The layout of `to_dict()`, which users store.
RESULT_FORMAT = 1

Inputs = tuple[tuple[str, str | tuple[Ratio, ...]], ...]

_SETTINGS = ("model", "method", "cl", "digits")
#: Recorded inputs that stay text: a level may be "3sigma", and a piece is "1 of 2".
_TEXT_INPUTS = ("upper_cl", "power", "piece")


def optional_inputs(procedure: Procedure | None, exposure: mpq | int = 1) -> Inputs:
    """The inputs that a result records only where they differ from their defaults."""
    inputs: Inputs = ()
    if exposure != 1:
        inputs += (("exposure", to_text(mpq(exposure))),)
    if procedure and procedure.upper_cl:
        inputs += (("upper_cl", procedure.upper_cl),)
    return inputs


def recorded(inputs: Mapping[str, Any]) -> Inputs:
    """Exact inputs as a result holds them: a number as text, and a list as its numbers."""
    return tuple((k, v if isinstance(v, tuple) else to_text(v)) for k, v in inputs.items())


def settings_of(procedure: Procedure, digits: int) -> dict[str, Any]:
    """The settings of a `MethodResult`, by name."""
    values = procedure.model, procedure.method.name, str(procedure.level), int(digits)
    return dict(zip(_SETTINGS, values, strict=True))


def recorded_setting(name: str, default: object, doc: str) -> Any:
    """An attribute for a setting that is stored among the inputs."""
    return property(lambda result: _exact(name, dict(result._inputs).get(name, default)), doc=doc)


EXPOSURE = recorded_setting("exposure", "1", "The exposure, by which the limits were divided.")
UPPER_CL = recorded_setting("upper_cl", None, "The `upper_cl` that was given, as text, or None.")


def _exact(name: str, value: Any) -> Any:
    """A recorded input as Python's own numbers."""
    if name in _TEXT_INPUTS or isinstance(value, float):
        return value
    if isinstance(value, tuple):
        return tuple(_exact(name, entry) for entry in value)
    ratio = mpq(value)
    numerator, denominator = int(ratio.numerator), int(ratio.denominator)
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def _for_json(value: Any) -> Any:
    """A figure as text, since JSON's numbers are read as doubles. An infinite one is None."""
    if isinstance(value, tuple):
        return list(map(_for_json, value))
    if isinstance(value, Stored):
        return value.to_dict()  # type: ignore[attr-defined]
    if isinstance(value, RoundedNumber):
        return str(value) if mpmath.isfinite(value) else None
    return str(value) if type(value) is int else value


def _formatted(value: Any, spec: str) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(_formatted(entry, spec) for entry in value)}]"
    return format(value, spec) if isinstance(value, RoundedNumber | Stored) else str(value)


def _for_notebook(value: Any) -> str:
    is_band = isinstance(value, tuple) and len(value) == 2
    return " to ".join(map(str, value)) if is_band else _formatted(value, "")


class Stored:
    """An object whose pickle names no private class: its rounded numbers go as plain pairs.

    Each subclass gets its public home from `set_module`.
    """

    #: The fields that hold a `Rounded` or None, or a tuple of those.
    _ROUNDED: ClassVar[tuple[str, ...]] = ()

    def __getstate__(self) -> dict[str, Any]:
        state = {k: v for k, v in vars(self).items() if k != "notes" or v}
        return self._recast(state, tuple)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(self._recast(state, Rounded._make))

    def _recast(self, state: dict[str, Any], make: Callable[[Any], object]) -> dict[str, Any]:
        def recast(value: Any) -> object:
            if value is None:
                return None
            if value[0] is None or isinstance(value[0], tuple):
                return tuple(map(recast, value))
            return make(value)

        return {k: recast(v) if k in self._ROUNDED else v for k, v in state.items()}


@dataclass(frozen=True, repr=False, kw_only=True)
class Result(Stored):
    """Some figures, with all that is needed to compute them again.

    Results hold exact numbers and text, since some releases of mpmath round an mpf on unpickling.
    """

    #: The attributes that hold the figures.
    _FIGURES: ClassVar[tuple[str, ...]] = ()

    #: The model's name, such as "poisson".
    model: str
    #: How many significant digits each number has.
    digits: int
    _inputs: Inputs
    #: Sentences that say why the method may not suit these inputs. Usually there are none.
    notes: tuple[str, ...] = field(default=(), compare=False)

    @property
    def inputs(self) -> dict[str, Any]:
        """The exact inputs by name: each an int or a Fraction, and a tuple of them for a list."""
        return {name: _exact(name, value) for name, value in self._inputs}

    def _settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _SETTINGS if hasattr(self, name)}

    @classmethod
    def _column_names(cls) -> tuple[str, ...]:
        """The headings of its figures in a table."""
        return cls._FIGURES

    def _cells(self) -> tuple[Any, ...]:
        """The numbers under those headings."""
        return tuple(getattr(self, name) for name in self._FIGURES)

    def _summary(self, spec: str) -> str:
        """What a repr shows after the name of the class."""
        return " ".join(f"{k}={_formatted(getattr(self, k), spec)}" for k in self._FIGURES)

    def __format__(self, spec: str) -> str:
        return f"<{type(self).__name__} {self._summary(spec)}>"

    def __repr__(self) -> str:
        return Result.__format__(self, "")

    def _repr_html_(self) -> str:
        from html import escape

        figures = {name: getattr(self, name) for name in self._FIGURES}
        inputs = (
            f"{k} = {v if isinstance(v, str) else f'{len(v)} values'}" for k, v in self._inputs
        )
        rows = [(k, _for_notebook(v)) for k, v in (figures | self._settings()).items()]
        rows += [("inputs", ", ".join(inputs)), *(("note", note) for note in self.notes)]
        row = '<tr><th>{}</th><td style="text-align: left; overflow-wrap: anywhere">{}</td></tr>'
        return f"<table>{''.join(row.format(name, escape(text)) for name, text in rows)}</table>"

    def to_dict(self) -> dict[str, Any]:
        """Give the figures as decimal strings, beside all that is needed to compute them again.

        Returns
        -------
        dict
            Ready for JSON. Each figure and setting stands under the name of its attribute, and an
            infinite figure is None. There is a key "notes" only if there are any.

        Examples
        --------
        >>> from refbelts import poisson_interval
        >>> poisson_interval(10, 3, digits=6).to_dict()["upper"]
        '13.1933'
        """
        inputs = {k: v if isinstance(v, str) else list(map(to_text, v)) for k, v in self._inputs}
        record = {"format": RESULT_FORMAT, **self._settings(), "inputs": inputs}
        record |= {name: _for_json(getattr(self, name)) for name in self._FIGURES}
        return record | {"notes": list(self.notes)} if self.notes else record


@dataclass(frozen=True, repr=False, kw_only=True)
class MethodResult(Result):
    """A result that depends on a method and a level."""

    #: The method's name, such as "shortest".
    method: str
    #: The level as exact text: "0.9", "2/3" or "3sigma".
    cl: str
