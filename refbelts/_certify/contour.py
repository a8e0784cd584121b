"""Pr(X > 0) for a gamma variable less a constant and other gamma variables, by Arb's quadrature."""

from collections.abc import Callable, Sequence

from flint import acb, arb, ctx, fmpq

from refbelts._certify.balls import Real, Undecided, enclose_root, precision, size_bits
from refbelts._certify.quadrature import complex_integral

#: (1 + scale·s)^−power, as (power, scale).
Factor = tuple[fmpq, Real]


class Transform:
    """M(s) = e^(−shift·s) (1 − s)^−order Π (1 + scale·s)^−power, to be integrated up a line.

    The line passes on the `side` of 0 on which the integral of M(s)/s is the smaller tail.
    """

    def __init__(self, order: int, shift: Real, factors: Sequence[Factor]) -> None:
        self._bits = ctx.prec
        self._working = ctx.prec + 2 * size_bits(fmpq(order), shift, *(p for p, _ in factors)) + 32
        with precision(self._working):
            self._shift = arb(shift)
            self._factors = [(arb(order), arb(-1)), *((arb(p), arb(c)) for p, c in factors)]
            minus_slope = self._shift + sum((p + 1) * c for p, c in self._factors)
            self.side = 1 if minus_slope.mid() > 0 else -1
            self._start, self._width = self._saddle()

    def _saddle(self) -> tuple[arb, arb]:
        """A point between 0 and the nearest singularity at which |M(s)|/s⁴ is least."""
        side = self.side
        widest = max((-side * c).upper() for _, c in self._factors)

        def slope(size: arb) -> arb:
            s = side * size
            return -side * (
                self._shift + 4 / s + sum((p + 1) * c / (1 + c * s) for p, c in self._factors)
            )

        if widest > 0:
            edge = ((1 - arb(2) ** (8 - ctx.prec)) / widest).lower()
        else:
            edge = 2 * (self._factors[0][0] + 5) / self._shift
        s = (side * enclose_root(slope, fmpq(0), edge)).mid()
        if not (s * side > 0 and all(1 + c * s > 0 for _, c in self._factors)):
            raise Undecided
        curvature = 4 / s**2 + sum((p + 1) * (c / (1 + c * s)) ** 2 for p, c in self._factors)
        return s, curvature.rsqrt().mid()

    def integral(self, poles: int, weight: Callable[[acb], acb] = lambda s: acb(1)) -> arb:
        """∫ M(s)·weight(s)/s^poles ds/2πi, for poles ≥ −1.

        The weight must be analytic wherever M is, and not grow in modulus up a vertical line.
        """
        with precision(self._working):
            start, width = self._start, self._width
            rates = [(p, c / (1 + c * start)) for p, c in self._factors]
            slope_at_start = -self._shift - sum(p * k for p, k in rates)
            ray = acb(-0.5, 1) * width

            def integrand(t: acb) -> acb:
                w, centre = t * ray, t.mid() * ray
                slope, exponent = acb(slope_at_start), slope_at_start * centre
                for p, k in rates:
                    base = 1 + k * w
                    if not base.real > 0 and base.imag.contains(0):
                        return acb(arb.nan())
                    slope += p * k * k * w / base
                    exponent += p * (k * centre - (k * centre).log1p())
                # By the mean value theorem, since the terms would not cancel on a wide ball.
                value = (exponent + slope * (w - centre)).exp()
                return value * weight(start + w) / weight(acb(start)) / (1 + w / start) ** poles

            # The path leaves along a ray, and then turns straight up. There no factor grows, and
            # (1 − s)^−order makes the rest of the integral less than this.
            stop = arb(4)
            while not (rest := self._remainder_bound(integrand, stop, ray)) < arb(2) ** -self._bits:
                stop = (stop * 1.2).ceil()
                if stop * width > 1.5 * (1 - start):
                    raise Undecided
            area = (complex_integral(integrand, arb(0), stop, self._bits) * ray).imag
            peak = (
                -self._shift * start - sum(p * (c * start).log1p() for p, c in self._factors)
            ).exp()
            height = peak * weight(acb(start)).real / start**poles
            return (area + arb(0, 1) * rest * width) * height / arb.pi()

    def _remainder_bound(self, integrand: Callable[[acb], acb], stop: arb, ray: acb) -> arb:
        end = self._start + stop * ray
        radius = abs(end - 1)
        return abs(integrand(acb(stop))) * 2 * radius * (1 + radius / abs(end)) / self._width
