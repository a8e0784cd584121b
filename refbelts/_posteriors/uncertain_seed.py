"""Double-precision starting points for an uncertain background. They decide no result."""

import math

from refbelts._posteriors.uncertain_sum import Sums

#: After a Newton step this small, the next would be under the rounding error.
_CONVERGED = 1e-8
_MAX_STEPS = 30


class UncertainSeed:
    """The finite sums in doubles. Where they overflow or stray, an ArithmeticError is raised."""

    def __init__(self, sums: Sums, variance: float, tail: float, start: float) -> None:
        self._variance, self._tail, self._start = variance, tail, start
        man, exp = sums.sf_coefficients[-1]
        unit = 1 / float(man)
        density, above = (
            [math.ldexp(term * unit, scale - exp) for term, scale in terms]
            for terms in (sums.pdf_coefficients, sums.sf_coefficients)
        )
        density += [0.0] * (len(above) - len(density))
        self._terms = list(zip(density, above, strict=True))
        self._floor = density[-1] * (1 - variance)

    def _at(self, theta: float) -> tuple[float, float, float]:
        """The density, the slope of its log, and the mass above."""
        v = self._variance
        stretch = 1 + v * theta
        y, height, rate, above = theta / stretch, 0.0, 0.0, 0.0
        for first, second in self._terms:
            rate = rate * y + height
            height = height * y + first
            above = above * y + second
        unit = math.exp(math.log1p(v * theta) * (1 - 1 / v) if v else -theta)
        slope = (rate / height / stretch - 1) / stretch
        return height * unit * (1 - v) / stretch, slope, above * unit

    def quantile(self, close: float = _CONVERGED) -> float:
        """The θ with the tail's mass above it."""
        theta = self._start
        for _ in range(_MAX_STEPS):
            density, _, above = self._at(theta)
            step = math.log(above / self._tail) * above / density
            theta = min(max(theta + step, theta / 4), 4 * theta)
            if abs(step) < close * theta:
                return theta
        raise ArithmeticError

    def shortest(self, centre: float) -> tuple[float, float]:
        """Both ends, given a rough mode; the lower is 0 if the interval looks one-sided."""
        self._start = upper = self.quantile(1e-2)
        if not centre or self._at(upper)[0] < self._floor:
            return 0, self.quantile()
        lower = centre * centre / upper / 2
        for _ in range(_MAX_STEPS):
            (low, rise, inside), (high, fall, outside) = self._at(lower), self._at(upper)
            if rise <= 0 or fall >= 0:
                lower, upper = (lower / 2, upper) if rise <= 0 else (lower, 2 * upper)
                continue
            # Newton's method on both ends, for equal densities and the right mass outside.
            outside += 1 - inside
            uneven, missing = math.log(high / low), math.log(outside / self._tail) * outside
            left = (uneven + fall * missing / high) / (rise - fall * low / high)
            right = (missing + low * left) / high
            if abs(left) < _CONVERGED * lower and abs(right) < _CONVERGED * upper:
                return lower + left, upper + right
            if lower + left < 0 and lower < 1e-3 * upper and self._floor:
                return 0, self.quantile()
            lower = max(lower + left, lower / 8)
            upper = min(max(upper + right, upper / 1.3), 2 * upper)
        raise ArithmeticError
