"""One Taylor polynomial for e^(−θ) Π (1 + θ·r_k/b) over a whole range, in time linear in n.

With θ = c + H·y and a_k = H/(c + b/r_k), the function is its value at c times

    e^((Σ a_k − H) y) · Π (1 + a_k y) e^(−a_k y).

The absolute coefficients of each factor sum to about e^(a_k²/2). Over the range where the posterior
matters, Σ a_k²/2 is about the precision in nats, whatever n is. So a product tree needs about twice
the precision, and polynomials of about four terms for each bit.
"""

import math
from collections.abc import Sequence

from gmpy2 import mpq, mpz

from refbelts import _progress
from refbelts._numerics.ball import Ball, Undecided
from refbelts._numerics.polynomial import Polynomial, exponential, horner, tree_product

_LEAF = 12
#: The polynomial holds a little beyond the range, which lets Cauchy's estimate bound the error of
#: its derivative by (1 − |y|)^−2 < 2^13 times its own.
_MARGIN = mpq(65, 64)
_DERIVATIVE_BITS = 13


class Series:
    """The function on [start, stop], in units of its value at `centre`, to within 2^−prec."""

    def __init__(self, odds: Sequence[mpq], start: mpq, stop: mpq, prec: int) -> None:
        self.start, self.stop, self.prec = start, stop, prec
        self.centre, self._half = (start + stop) / 2, (stop - start) / 2 * _MARGIN
        product = self._expand(odds)
        self._width = product.width
        values = [mpz(0)] * product.offset + product.coefficients
        self._values = values
        self._rates = [c * k for k, c in enumerate(values)][1:]
        self._areas = [mpz(0)] + [c // k for k, c in enumerate(values, 1)]
        # Rounding y by one unit moves a value by at most the norm of its derivative.
        count = len(values) + 1
        self._error = product.error + count * count * ((product.norm >> self._width) + 2)

    def _steps(self, odds: Sequence[mpq], width: int) -> list[mpz]:
        """The a_k in fixed point."""
        half, centre = self._half, self.centre
        top = half.numerator * centre.denominator << width
        near, far = centre.numerator * half.denominator, centre.denominator * half.denominator
        return [top * (p := x.numerator) // (near * p + far * x.denominator) for x in odds]

    def _expand(self, odds: Sequence[mpq]) -> Polynomial:
        # A block's factors are multiplied before their exponential is taken out, which loses
        # twice their Σ a_k in nats. That sum is kept to a fraction of the precision.
        budget = self.prec / 8
        blocks, block_sum, total, nats = [0], 0.0, 0.0, 0.0
        for index in range(0, len(odds), _LEAF):
            steps = [float(a) / 2**60 for a in self._steps(odds[index : index + _LEAF], 60)]
            if block_sum > budget:
                blocks.append(index)
                block_sum = 0
            block_sum += sum(steps)
            total += sum(steps)
            nats += sum([a * a * (1 + a) for a in steps]) / 2
        blocks.append(len(odds))
        nats += abs(total - float(self._half)) + 2 * (min(budget, total) + _LEAF)
        width = self.prec + int(nats / math.log(2)) + len(odds).bit_length() + 32
        taken = mpz(0)

        def block(index: int) -> Polynomial:
            nonlocal taken
            _progress.report("Multiplying the events", blocks[index], len(odds))
            steps = self._steps(odds[blocks[index] : blocks[index + 1]], width)
            rate = sum(steps)
            taken += rate
            factors = tree_product(
                lambda k: _leaf(steps[k * _LEAF : (k + 1) * _LEAF], width),
                0,
                -(-len(steps) // _LEAF),
            )
            return factors.times(exponential(-rate, width))

        product = tree_product(block, 0, len(blocks) - 1)
        rest = exponential(taken - _fixed(self._half, width), width)
        # Rounding H by one unit changes the last factor by at most two units of its norm.
        return product.times(rest._replace(error=rest.error + 2 * (rest.norm >> width) + 2))

    def _at(self, coefficients: list[mpz], theta: mpq, error: mpz) -> Ball:
        y = _fixed((theta - self.centre) / self._half, self._width)
        return Ball(horner(coefficients, y, self._width), error, -self._width, self.prec)

    def value(self, theta: mpq) -> Ball:
        """The function."""
        return self._at(self._values, theta, self._error)

    def rate(self, theta: mpq) -> Ball:
        """Its derivative."""
        return self._at(self._rates, theta, self._error << _DERIVATIVE_BITS) / self._half

    def area(self, theta: mpq) -> Ball:
        """Its integral from the centre, at twice the precision so that differences stay sharp."""
        y = _fixed((theta - self.centre) / self._half, self._width)
        total = horner(self._areas, y, self._width)
        return Ball(total, self._error, -self._width, self._width) * self._half

    def beyond(self, end: mpq, inner: mpq) -> Ball:
        """A ball that holds the integral outward from `end`, given a higher point `inner`.

        The log is concave, so it falls beyond `end` at least as fast as the chord from `inner`.
        """
        height = self.value(end).spread
        if not self.value(inner) > 3 * height.high:
            raise Undecided
        return height * abs(end - inner)


def _fixed(value: mpq, width: int) -> mpz:
    return (value.numerator << width) // value.denominator


def _leaf(steps: list[mpz], width: int) -> Polynomial:
    """Π (1 + a·y) by the plain recurrence."""
    coefficients = [mpz(1) << width]
    for a in steps:
        coefficients.append(mpz(0))
        for k in range(len(coefficients) - 1, 0, -1):
            coefficients[k] += coefficients[k - 1] * a >> width
    # Each a is a unit short and so is each product; later factors scale that by at most the norm.
    error = len(steps) * (len(steps) + 2) * ((sum(coefficients) >> width) + 2)
    return Polynomial(coefficients, error, width).trimmed()
