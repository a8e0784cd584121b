"""One Taylor polynomial for e^(−θ) Π (θ + c_k)^n_k over a whole range, in time linear in the list.

With θ = centre + H·y and a_k = H/(centre + c_k), the function is its value at the centre times

    e^(−Hy) Π (1 + a_k y)^n_k.

Factors with a_k < 1/2 enter through the series of the log, E(y) = −Σ_j (−y)^j Σ_k n_k a_k^j/j. The
few others are multiplied out in a tree, as (1 + a_k y) e^(−a_k y). Either way an event adds about
a_k²/2 to the log of the sum of the absolute coefficients. Over the range where the posterior
matters that totals about the precision in nats, whatever the number of events. So the work needs
about twice the precision, and about four terms for each bit.
"""

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from gmpy2 import mpq, mpz

from refbelts._base import progress
from refbelts._numerics.ball import Ball, Undecided, require
from refbelts._numerics.polynomial import Polynomial, exponential, growth_bits, horner, tree_product
from refbelts._numerics.power_sums import power_sums

_LEAF = 12
_CHUNK = 500
_POINT_BITS = 20
#: The polynomial holds a little beyond the range, which lets Cauchy's estimate bound the error of
#: its derivative by (1 − |y|)^−2 < 2^13 times its own.
_MARGIN = mpq(65, 64)
_DERIVATIVE_BITS = 13


class Factors(NamedTuple):
    """Π (θ + c_k)^n_k. An event has n_k = 1, and a bin has its count."""

    shifts: Sequence[mpq]
    counts: Sequence[int]

    @property
    def total(self) -> int:
        """The degree, which is the number of events."""
        return sum(self.counts)

    def pairs(self) -> Iterator[tuple[mpq, int]]:
        """Each (c_k, n_k)."""
        return zip(self.shifts, self.counts, strict=True)

    def repeated(self) -> list[mpq]:
        """A shift for each event."""
        return [shift for shift, count in self.pairs() for _ in range(count)]


class Series:
    """The function on [start, stop], in units of its value at `centre`, to within 2^−prec."""

    def __init__(self, factors: Factors, start: mpq, stop: mpq, prec: int) -> None:
        self.start, self.stop, self.prec = start, stop, prec
        self.centre, self._half = (start + stop) / 2, (stop - start) / 2 * _MARGIN
        product = self._expand(factors)
        self._width = product.width
        values = [mpz(0)] * product.offset + product.coefficients
        self._values = values
        self._latest: tuple[mpq, Ball | None] = start, None
        self._rates = [c * k for k, c in enumerate(values)][1:]
        self._areas = [mpz(0)] + [c // k for k, c in enumerate(values, 1)]
        # Rounding y by one unit moves a value by at most the norm of its derivative.
        count = len(values) + 1
        self._error = product.error + count * count * ((product.norm >> self._width) + 2)

    def _steps(self, shifts: Sequence[mpq], width: int) -> list[mpz]:
        """The a_k in fixed point."""
        half, centre = self._half, self.centre
        top = half.numerator * centre.denominator << width
        near, far = centre.numerator * half.denominator, centre.denominator * half.denominator
        return [top * (q := x.denominator) // (near * q + far * x.numerator) for x in shifts]

    def _expand(self, factors: Factors) -> Polynomial:
        events = factors.total
        point = self.prec + events.bit_length() + _POINT_BITS
        # a_k falls with c_k, so sorting gathers factors that need as many powers.
        order = sorted(range(len(factors.shifts)), key=lambda k: _rough_size(factors.shifts[k]))
        sums, strong, half = [-_fixed(self._half, point)], [], mpz(1) << point - 1
        for index in range(0, len(order), _CHUNK):
            progress.report("Summing over the events", index, len(order))
            shifts = [factors.shifts[k] for k in order[index : index + _CHUNK]]
            counts = [factors.counts[k] for k in order[index : index + _CHUNK]]
            steps = self._steps(shifts, point)
            if max(steps) >= half:
                for shift, count, a in zip(shifts, counts, steps, strict=True):
                    if a >= half:
                        strong += [(shift, a)] * count
                counts = [count for count, a in zip(counts, steps, strict=True) if a < half]
                steps = [a for a in steps if a < half]
            if steps:
                more = power_sums(steps, counts, point)
                sums = list(map(sum, zip_longest(sums, more, fillvalue=0)))
        sums[0] += sum(a for _, a in strong)
        rates = [-total if j % 2 else total for j, total in enumerate(sums)]
        # Each power sum is short by under 16 units for each event, and so are all those left out.
        # That bounds the error of both E and E′, and so the relative error of e^E.
        self._relative_error = Ball(mpz(0), mpz(64 * (events + 1) * len(rates)), -point, self.prec)

        # The factors of a block are multiplied before their exponential is taken out, which loses
        # twice their Σ a_k in nats.
        block = min(_LEAF * (self.prec // 64 + 1), len(strong))
        sizes = [float(a >> point - 50) / 2**50 for _, a in strong]
        nats = 2.1 * block + sum(a * a * (1 + a) for a in sizes) / 2
        width = point + growth_bits(rates, point) + int(nats / math.log(2)) + 16
        product = exponential(rates, point, width)
        if not strong:
            return product

        def block_product(index: int) -> Polynomial:
            progress.report("Multiplying the strongest events", index * block, len(strong))
            steps = self._steps([x for x, _ in strong[index * block : (index + 1) * block]], width)
            leaves = -(-len(steps) // _LEAF)
            plain = tree_product(lambda k: _leaf(steps[k * _LEAF :][:_LEAF], width), 0, leaves)
            return plain.times(exponential([-sum(steps)], width, width))

        return product.times(tree_product(block_product, 0, -(-len(strong) // block)))

    def _at(self, coefficients: list[mpz], theta: mpq, error: mpz) -> Ball:
        require(self.start <= theta <= self.stop)
        y = _fixed((theta - self.centre) / self._half, self._width)
        total = Ball(horner(coefficients, y, self._width), error, -self._width, self.prec)
        return total + total * self._relative_error

    def value(self, theta: mpq) -> Ball:
        """The function."""
        # The solvers ask for the density, the slope and the tails at one point in turn.
        at, value = self._latest
        if value is None or at != theta:
            value = self._at(self._values, theta, self._error)
            self._latest = theta, value
        return value

    def dlogpdf(self, theta: mpq) -> Ball:
        """The derivative of its log."""
        rate = self._at(self._rates, theta, self._error << _DERIVATIVE_BITS)
        return (rate / self.value(theta) + self._relative_error) / self._half

    def area(self, theta: mpq) -> Ball:
        """Its integral from the centre."""
        return self._at(self._areas, theta, self._error) * self._half

    def moment(self, power: int) -> Ball:
        """The integral of (θ − centre)^power times the function, over the range."""
        areas = [mpz(0)] * (power + 1) + [c // k for k, c in enumerate(self._values, power + 1)]
        first, last = (self._at(areas, end, self._error) for end in (self.start, self.stop))
        # The relative error of the function does not cancel between the two halves.
        log_error = (self.area(self.stop) - self.area(self.start)) * self._relative_error
        return ((last - first) * self._half + log_error) * self._half**power

    def tail_bound(self, end: mpq, inner: mpq) -> Ball:
        """A ball that holds the integral outward from `end`, given a higher point `inner`.

        The log is concave, so it falls beyond `end` at least as fast as the chord from `inner`.
        """
        height = self.value(end).symmetric_hull
        if not self.value(inner) > 3 * height.high:
            raise Undecided
        return height * abs(end - inner)


def _rough_size(x: mpq) -> int:
    return x.denominator.bit_length() - x.numerator.bit_length() if x else sys.maxsize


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
