"""A confidence or credibility level, held exactly: as a rational, or as a number of sigmas."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from gmpy2 import mpq, mpz

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._inputs.exact import check_digits, input_error, read_real, shown, to_text
from refbelts._numerics.ball import Ball, Value, integer_bits
from refbelts._numerics.normal import half_normal_point, normal_guard_bits, normal_ppf

_SIGMAS = re.compile(r"(.*?)(?:sigmas?|σ)([- ]one[- ]sided)?", re.IGNORECASE | re.DOTALL)
_SMALLEST_TAIL = mpq(1, mpz(10) ** limits.TAIL_EXPONENT)
_HALF = mpq(1, 2)


class _Default(str):
    """Text that can be told from the same text given by a caller."""


DEFAULT_CL = _Default("0.9")


@dataclass(frozen=True)
class Level:
    """The level cl = 1 − ε, where ε is `factor`, times erfc(sigmas/√2) if `sigmas` is given.

    If `reversed`, that quantity is cl and not ε.
    """

    factor: mpq
    sigmas: mpq | None = None
    reversed: bool = False

    def tail(self, prec: int) -> Value:
        """ε."""
        return self._one_minus_scaled_tail(prec) if self.reversed else self._scaled_tail(prec)

    def cl(self, prec: int) -> Value:
        """1 − ε, to full relative accuracy."""
        return self._scaled_tail(prec) if self.reversed else self._one_minus_scaled_tail(prec)

    def _scaled_tail(self, prec: int) -> Value:
        return (
            self.factor
            if self.sigmas is None
            else self.factor * _half_normal_tails(self.sigmas, prec)[1]
        )

    def _one_minus_scaled_tail(self, prec: int) -> Value:
        if self.sigmas is None:
            return 1 - self.factor
        return 1 - self.factor + self.factor * _half_normal_tails(self.sigmas, prec)[0]

    def complement(self) -> Level:
        """The level whose cl is this one's ε. It serves only as the level of a quantile."""
        return Level(self.factor, self.sigmas, not self.reversed)

    def scaled(self, factor: mpq) -> Level:
        """The level whose tail is `factor` times this one's."""
        return Level(self.factor * factor, self.sigmas)

    @cached_property
    def tail_bits(self) -> int:
        """About log2(1/ε)."""
        return integer_bits(1 / self.tail(64))

    @cached_property
    def cl_bits(self) -> int:
        """About log2(1/cl)."""
        return integer_bits(1 / self.cl(64))

    def z_one_sided(self, prec: int) -> Value:
        """Φ⁻¹(cl), as a rational where it is one."""
        return _normal_quantile(self, prec)

    def z_two_sided(self, prec: int) -> Value:
        """Φ⁻¹(1 − ε/2), as a rational where it is one."""
        return _normal_quantile(self.scaled(_HALF), prec)

    def check_tails(self, exponent: int, work: str) -> None:
        """Refuse this level if cl or ε is below 10^−exponent, the limit for some kind of work."""
        if any(side(256) < mpq(1, 10**exponent) for side in (self.cl, self.tail)):
            remedy = f"keep both it and its tail at 1e-{exponent} or more"
            raise input_error("the level", str(self), f"is past the limit for {work}; {remedy}")

    def __str__(self) -> str:
        """Text that `read_level` reads back as this level, if a caller could have given it."""
        if self.sigmas is None:
            return to_text(1 - self.factor)
        suffix = "sigma-one-sided" if self.factor == _HALF else "sigma"
        return f"{to_text(self.sigmas)}{suffix}"


@lru_cache(maxsize=256)
def _half_normal_tails(sigmas: mpq, prec: int) -> tuple[Ball, Ball]:
    """Pr(|Z| ≤ sigmas) and Pr(|Z| > sigmas) for a standard normal Z."""
    point = half_normal_point(Ball.of(sigmas, prec + normal_guard_bits(sigmas)))
    return Ball.of(point.cdf, prec), Ball.of(point.sf, prec)


@lru_cache(maxsize=256)
def _normal_quantile(level: Level, prec: int) -> Value:
    if level.factor == _HALF:
        return (level.sigmas or mpq(0)) * (-1 if level.reversed else 1)
    working = prec + 32
    return normal_ppf(level.cl(working), level.tail(working), working)


def read_level(cl: object, alpha: object = None, name: str = "cl") -> Level:
    """A level from 0.9, "90%", "3sigma" or "3sigma-one-sided", or from its tail `alpha`."""
    if alpha is not None:
        if cl is not DEFAULT_CL:
            raise InputError(f"cl = {shown(cl)} and alpha = {shown(alpha)} clash; give only one")
        return _checked("alpha", alpha, Level(_read_fraction("alpha", alpha)))
    return _read_text(name, cl) if isinstance(cl, str) else _read_cl(name, cl)


def _read_cl(name: str, cl: object) -> Level:
    if isinstance(cl, str) and (match := _SIGMAS.fullmatch(cl.strip())):
        sigmas = _read_part(name, cl, match[1])
        if sigmas <= 0:
            raise input_error(
                name, cl, "is not a level; give a positive number of sigmas, like 3sigma"
            )
        return _checked(name, cl, Level(_HALF if match[2] else mpq(1), sigmas))
    return _checked(name, cl, Level(1 - _read_fraction(name, cl)))


_read_text = lru_cache(maxsize=64)(_read_cl)


def _read_part(name: str, value: object, part: object) -> mpq:
    try:
        return read_real(name, part)
    except InputError as error:
        if not error._not_a_number:
            raise
    forms = "0.1, 10% or 1e-300" if name == "alpha" else "0.9, 90% or 3sigma"
    raise input_error(name, value, f"is not a level; write it like {forms}")


def _read_fraction(name: str, value: object) -> mpq:
    percent = isinstance(value, str) and value.strip().endswith("%")
    number = _read_part(name, value, str(value).strip()[:-1] if percent else value)
    fraction = number / 100 if percent else number
    if 0 < fraction < 1:
        return fraction
    if not percent and 1 < number < 100:
        sigmas = f"{shown(number)}sigma or " if number <= 10 and name != "alpha" else ""
        remedy = f"did you mean {sigmas}{shown(number / 100)}?"
    elif fraction == 1 and name == "cl":
        remedy = "for a level very near 1, give its tail as alpha"
    else:
        remedy = "give a fraction such as 0.1" if name == "alpha" else "give one such as 0.9"
    raise input_error(name, value, f"is not strictly between 0 and 1; {remedy}")


def _checked(name: str, value: object, level: Level) -> Level:
    if level.sigmas is None:
        allowed = min(level.factor, 1 - level.factor) >= _SMALLEST_TAIL
    else:
        allowed = level.sigmas < 100 and all(
            Ball.of(side(64) - _SMALLEST_TAIL, 64).sign >= 0 for side in (level.cl, level.tail)
        )
    if not allowed:
        remedy = f"keep both the level and its tail at 1e-{limits.TAIL_EXPONENT} or more"
        raise input_error(name, value, f"is past the limit; {remedy}")
    return level


def check_precision_limits(
    work: str, digits: int, max_digits: int, levels: Iterable[Level], tail_exponent: int
) -> None:
    """Refuse, for some kind of work, too many digits or a tail below 10^−tail_exponent."""
    check_digits(digits, max_digits, work)
    for level in levels:
        level.check_tails(tail_exponent, work)


def read_probability(name: str, value: object) -> mpq:
    """A probability from 0 to 1, both included."""
    probability = read_real(name, value)
    if not 0 <= probability <= 1:
        raise input_error(name, value, "is not a probability; give a number from 0 to 1")
    if 0 < probability < 1:
        _checked(name, value, Level(probability))
    return probability


def level_text(cl: str) -> str:
    """A level as people say it: 90%, 3 sigma, or 1 - 1e-300."""
    if match := _SIGMAS.fullmatch(cl):
        return f"{match[1]} sigma ({'one' if match[2] else 'two'}-sided)"
    level = read_real("cl", cl)
    if cl.startswith("0." + "9" * 12):
        return f"1 - {_scientific(to_text(1 - level))}"
    return _scientific(cl) if "/" in cl or level < 1e-6 else f"{to_text(100 * level)}%"


def _scientific(decimal: str) -> str:
    if "/" in decimal:
        return decimal
    digits = decimal[2:].lstrip("0")
    significand = f"{digits[0]}.{digits[1:]}" if len(digits) > 1 else digits
    return f"{significand}e-{len(decimal) - 1 - len(digits)}"
