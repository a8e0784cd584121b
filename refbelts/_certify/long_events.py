"""The posterior of many events, for which the whole polynomial costs too much."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from flint import acb, arb, arb_poly, ctx, fmpq

from refbelts._certify.balls import (
    ZERO,
    Real,
    Undecided,
    cache_by_precision,
    enclose_root,
    is_zero,
    precision,
)
from refbelts._certify.events import Events
from refbelts._certify.quadrature import integral

#: Narrower groups have shorter series, but each costs a logarithm at every point of a quadrature.
_GROUPS_PER_OCTAVE = 2
#: The log-density is a sum of large terms that nearly cancel.
_GUARD = 32


class _Group(NamedTuple):
    """Ratios r = centre·(1 + d), so that b + θr = (b + θ·centre)(1 + dz) with 0 ≤ z ≤ 1."""

    size: int
    centre: arb
    largest: arb
    #: Σ ln(1 + dz) and its derivative, each with its remainder in the constant term.
    logs: arb_poly
    slopes: arb_poly


def _group(ratios: list[tuple[fmpq, int]]) -> _Group:
    smallest, largest = min(ratios)[0], max(ratios)[0]
    size = sum(count for _, count in ratios)
    centre = arb((smallest + largest) / 2).mid()
    offsets = [r / centre - 1 for r, _ in ratios]
    widest = (smallest / centre - 1).union(largest / centre - 1).abs_upper()
    # The derivative is Σ_k (−z)^k Σ d^(k + 1), and a geometric series bounds its remainder.
    powers = [count * d for (_, count), d in zip(ratios, offsets, strict=True)]
    remainder = size * widest / (1 - widest)
    sums: list[arb] = []
    while remainder > arb(2) ** -ctx.prec:
        sums.append(sum(powers, arb(0)) * (-1) ** len(sums))
        powers, remainder = list(map(arb.__mul__, powers, offsets)), remainder * widest
    slopes, error = arb_poly(sums), arb(0, 1) * remainder
    return _Group(size, centre, arb(largest), slopes.integral() + error, slopes + error)


class LongEvents(Events):
    """Sums the log-density by groups of similar ratios, and integrates it."""

    def __init__(
        self, ratios: Iterable[tuple[fmpq, int]], background: fmpq, certain: int = 0
    ) -> None:
        super().__init__(ratios, background, certain)
        self._groups = cache_by_precision(self._make_groups)
        self._log_total = cache_by_precision(self._normalise)

    def _make_groups(self) -> list[_Group]:
        similar = defaultdict(list)
        for r, count in self.ratios:
            octave = math.log2(int(r.p)) - math.log2(int(r.q))
            similar[round(_GROUPS_PER_OCTAVE * octave)].append((r, count))
        with precision(ctx.prec + _GUARD):
            return [_group(ratios) for ratios in similar.values()]

    def moment(self, power: int, exact: bool = False) -> Real:
        """θ^k times the density is that of k more certain events."""
        weighted = LongEvents(self.ratios, self.background, self.certain + power)
        return (weighted._log_total() - self._log_total()).exp()

    def _log_shape(self, theta: Real) -> arb:
        """Σ ln(b + θr) − θ."""
        groups = self._groups()
        with precision(ctx.prec + _GUARD):
            at, background = arb(theta), arb(self.background)
            total = self.certain * at.log() - at if self.certain else -at
            for each in groups:
                signal = at * each.centre
                both = background + signal
                total += each.size * both.log() + each.logs(signal / both)
            return total

    def slope(self, theta: Real) -> arb:
        total = self.certain / arb(theta) - 1 if self.certain else arb(-1)
        for each in self._groups():
            share = each.centre / (self.background + theta * each.centre)
            z = theta * share
            total += share * (each.size + (1 - z) * each.slopes(z))
        return total

    def _bound(self, theta: acb) -> arb:
        """A bound on the real part of the log-shape, from ln|1 + w| ≤ Re w + |w|²/2."""
        at = theta.real.mid()
        if not at > 0:
            return arb.nan()
        shares = ((b.size, b.largest / (self.background + at * b.largest)) for b in self._groups())
        curvature = sum((size * share * share for size, share in shares), self.certain / at / at)
        distance = (theta - at).abs_upper()
        return (
            self._log_shape(at)
            + abs(self.slope(at)) * theta.real.rad()
            + curvature * distance**2 / 2
        )

    def _log_tail(self, theta: Real, side: int) -> arb:
        """The log of the shape's integral from θ outwards. Quick if that is away from the mode."""
        start = arb(theta)
        top, step = self._log_shape(start).lower(), 1
        if not top.is_finite():
            raise Undecided

        def integrand(at: acb) -> acb:
            if at.imag.is_zero() and at.real.rel_accuracy_bits() > ctx.prec // 2:
                return acb((self._log_shape(at.real) - top).exp())
            disc = arb(0, 1) * (self._bound(at) - top).exp()
            return acb(disc, disc)

        while (cut := (start + side * step).mid()) > 0:
            if self._log_shape(cut) < top - 0.7 * ctx.prec:
                # The log-shape is concave, so past the cut it lies below its tangent.
                rest = (self._log_shape(cut) - top).exp() / abs(self.slope(cut))
                break
            step += step // 2 + 1
        else:
            cut = rest = arb(0)
        body = side * integral(integrand, start, cut, ctx.prec - _GUARD)
        with precision(ctx.prec + _GUARD):
            return (body + rest.union(0)).log() + top

    def _normalise(self) -> arb:
        if self.slope_sign(ZERO) <= 0:
            return self._log_tail(ZERO, 1)
        mode = enclose_root(lambda at: -self.slope(at), ZERO, fmpq(self.degree + 1)).mid()
        below, above = self._log_tail(mode, -1), self._log_tail(mode, 1)
        return above + (below - above).exp().log1p()

    def pdf(self, theta: Real) -> arb:
        if is_zero(theta) and (self.certain or not self.background):
            return arb(0)
        return (self._log_shape(theta) - self._log_total()).exp()

    def cdf(self, theta: Real) -> arb:
        return self._tails(theta)[0]

    def sf(self, theta: Real) -> arb:
        return self._tails(theta)[1]

    def _tails(self, theta: Real) -> tuple[arb, arb]:
        if is_zero(theta):
            return arb(0), arb(1)
        side = -1 if self.slope(theta) > 0 else 1
        far = (self._log_tail(theta, side) - self._log_total()).exp()
        return (far, 1 - far) if side < 0 else (1 - far, far)
