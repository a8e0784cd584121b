"""Balls that carry a derivative along with them."""

from __future__ import annotations

from dataclasses import dataclass

from refbelts._numerics.ball import Ball, Value
from refbelts._numerics.elementary import exp, log


@dataclass(frozen=True)
class Dual:
    """A function's values over a range, and its derivative's."""

    value: Ball
    derivative: Ball

    def __add__(self, other: Dual | int) -> Dual:
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.derivative + other.derivative)
        return Dual(self.value + other, self.derivative)

    def __neg__(self) -> Dual:
        return Dual(-self.value, -self.derivative)

    def __sub__(self, other: Dual) -> Dual:
        return self + -other

    def __mul__(self, other: Dual | Value) -> Dual:
        if isinstance(other, Dual):
            return Dual(
                self.value * other.value,
                self.derivative * other.value + self.value * other.derivative,
            )
        return Dual(self.value * other, self.derivative * other)

    def __truediv__(self, other: Dual) -> Dual:
        quotient = self.value / other.value
        return Dual(quotient, (self.derivative - quotient * other.derivative) / other.value)

    def exp(self) -> Dual:
        """e to this power."""
        value = exp(self.value)
        return Dual(value, value * self.derivative)

    def log(self) -> Dual:
        """The natural logarithm."""
        return Dual(log(self.value), self.derivative / self.value)
