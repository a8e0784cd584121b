"""Seeded draws, from which random cases are made."""

import random
from fractions import Fraction


class Sampler:
    """Draws that are the same everywhere: Python promises only `random()` across its versions."""

    def __init__(self, seed: str) -> None:
        self._random = random.Random(seed).random

    def integer(self, low: int, high: int) -> int:
        """A random integer from low to high, both included."""
        return low + int(self._random() * (high - low + 1))

    def one_in(self, count: int) -> bool:
        """True with the probability 1/count."""
        return self.integer(1, count) == 1

    def uniform(self, low: int, high: int) -> Fraction:
        """A uniform number with four decimals."""
        return Fraction(self.integer(low * 10**4, high * 10**4), 10**4)

    def log_uniform(self, low: int, high: int) -> Fraction:
        """From 10^low up to 10^high, with every decade as likely."""
        return Fraction(self.integer(1000, 9999), 1000) * Fraction(10) ** self.integer(
            low, high - 1
        )

    def background(self) -> Fraction:
        """A mean background."""
        mean = self.log_uniform(-3, 3) if self.one_in(4) else self.uniform(0, 15)
        return Fraction(0) if self.one_in(12) else mean

    def efficiency_error(self) -> Fraction:
        """A relative error of up to 50%."""
        return Fraction(self.integer(1, 5000), 10**4)

    def ratios(self) -> list[Fraction]:
        """A list of signal/background ratios."""
        span = 8 if self.one_in(5) else 2
        count = self.integer(1, 60 if self.one_in(8) else 10)
        return [self.log_uniform(-span, span) for _ in range(count)]
