"""The units that a caller's numbers carry, and the exact factors between them.

No library of units is imported: whoever gives a quantity has loaded its library already.
"""

import re
import sys
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmpy2 import mpq


class Unit(NamedTuple):
    """A multiple of a product of base units. One that we cannot take apart is its own base."""

    name: str
    scale: float = 1.0
    bases: tuple[tuple[str, float], ...] = ()


PLAIN = Unit("")
#: That of a result which does not record its unit. Not even a percentage converts to it.
UNRECORDED = Unit("", 1.0, (("unrecorded", 1),))
EVENTS = Unit("counts", 1.0, (("count", 1),))

_EVENT_NAMES = re.compile(r"cts?|cnts?|counts?|events?|ph|photons?|electrons?", re.IGNORECASE)
#: Libraries hold scales as doubles, so mJy over µJy comes out as 1000.0000000000001. A factor is
#: taken to be exact if it or its inverse lies this near a decimal of this many digits, which is
#: enough for the seconds in a year. About one irrational factor in 10^8 would pass.
_ROUNDING, _FACTOR_DIGITS = 2e-15, 6


@dataclass(frozen=True)
class Measured:
    """One element of an array that has a unit."""

    number: Any
    unit: Unit
    #: Whether the unit only labels a table's column, whose elements are plain numbers.
    label: bool

    def __repr__(self) -> str:
        return f"{self.number} {self.unit.name}"


def split(value: Any) -> tuple[Any, Unit]:
    """A number or an array that may still show its unit, and that unit."""
    if isinstance(value, int | float | str):
        return value, PLAIN
    if isinstance(value, Measured):
        return value.number, value.unit
    if hasattr(type(value), "to_root_units"):
        return value.magnitude, _from_pint(type(value), value.units)
    if hasattr(value, "__array__"):
        # numpy.ma hides the unit of a quantity that it wraps.
        inner = value.data if hasattr(type(value), "baseclass") else None
        for unit in (getattr(each, k, None) for each in (value, inner) for k in ("unit", "units")):
            # A pandas object answers to the labels of its items too.
            if unit is not None and not hasattr(value, "iloc"):
                return value, _from_attribute(unit)
    return value, PLAIN


def factor(unit: Unit, wanted: Unit) -> mpq | str:
    """What turns a number in `unit` into one in `wanted`, or else the reason and the remedy."""
    if unit in (wanted, PLAIN):
        return mpq(1)
    if wanted == EVENTS:
        [(base, power), *others] = unit.bases or [("", 0)]
        if others or power != 1 or not _EVENT_NAMES.fullmatch(base):
            return "is not a number of events; give counts, not a rate, a flux or a percentage"
    elif wanted == UNRECORDED or (wanted == PLAIN and unit.bases):
        return "has a unit, where none is expected; give a plain number"
    elif unit.bases != wanted.bases:
        return f"cannot be converted to {wanted.name}; give it in that unit"
    ratio = unit.scale / wanted.scale
    for power in (1, -1) if 1e-300 < ratio < 1e300 else ():
        short = f"{ratio**power:.{_FACTOR_DIGITS - 1}e}"
        if abs(float(short) / ratio**power - 1) < _ROUNDING:
            return mpq(short) ** power
    target = wanted.name or "a plain number"
    return f"has no factor to {target} that is known exactly; convert it first, with .to()"


def _made(name: str, scale: float, bases: Any) -> Unit:
    powers = tuple(sorted((str(base), float(power)) for base, power in bases))
    return PLAIN if scale == 1 and not powers else Unit(name, float(scale), powers)


def _opaque(name: str) -> Unit:
    return PLAIN if name in ("", "1", "dimensionless") else _made(name, 1, [(name, 1)])


def _from_attribute(unit: Any) -> Unit:
    """Astropy's linear units can be converted. Any other, such as ABmag or a label, only equal."""
    astropy = sys.modules.get("astropy.units")
    if astropy is None or not isinstance(unit, astropy.UnitBase):
        return _opaque(str(unit))
    # Unlike `to`, this pays no heed to the equivalencies that are enabled.
    parts = unit.decompose()
    return _made(str(unit), parts.scale, zip(parts.bases, parts.powers, strict=True))


def _from_pint(quantity: Any, unit: Any) -> Unit:
    # Integers, since a registry that works in Decimal cannot multiply floats.
    zero, one = (quantity(number, unit).to_root_units() for number in (0, 1))
    # Degrees Celsius and decibels are no multiples of their root units.
    name = f"{unit:D}"
    return _opaque(name) if zero.magnitude else _made(name, one.magnitude, one.unit_items())
