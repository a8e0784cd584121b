"""The distribution of the upper end u(K) of an interval, when the count K is all background."""

from collections.abc import Callable, Iterator
from itertools import count

from gmpy2 import mpq

from refbelts._base import limits, progress
from refbelts._base.errors import InputError
from refbelts._data.counts import Counts
from refbelts._inputs.exact import check_digits, input_error
from refbelts._inputs.level import Level
from refbelts._methods.asymptotic_cls import SIGMAS
from refbelts._methods.background_count import guess_quantile, quantile
from refbelts._methods.belt_limits import check_belt_limit
from refbelts._methods.counts import deepest_rank
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Undecided, Value, integer_bits
from refbelts._numerics.negative_binomial import pmf_at_zero

#: Even the least likely count's end is computed to this many bits.
_FEWEST_BITS = 24

#: The probabilities Φ(−2) ... Φ(2) of the quantiles.
BAND_LEVELS = [Level(mpq(1, 2), mpq(abs(k)) if k else None, k < 0) for k in SIGMAS]


class ExpectedLimit:
    """The quantiles and the mean of u(K). It refuses at once what is past a limit."""

    def __init__(self, data: Counts, procedure: Procedure, digits: int) -> None:
        self._data, self._procedure = data, procedure
        self._count = data.background_count()
        self._latest: tuple[int, list[tuple[Ball, Ball]], Ball, Ball] | None = None
        #: Whether the mean is within its own limits.
        self.has_mean = True
        try:
            self._check_limits_of_sum(digits)
        except InputError:
            if not procedure.method.upper_end_rises:
                raise
            self.has_mean = False
        if procedure.method.credible:
            largest = guess_quantile(self._count, BAND_LEVELS[-1])
            data.with_counts(largest).check_posterior_limits(digits, *procedure.given_levels)

    def _check_limits_of_sum(self, digits: int) -> None:
        """The limits on a sum over the intervals of all likely counts."""
        (mean, scale), procedure = self._count, self._procedure
        most = procedure.method.belt_limits.max_sensitivity_background
        if most is not None and mean > most:
            complaint = f"is past the limit for {procedure.method.name}; give at most {most}"
            raise input_error("background", mean, complaint)
        check_belt_limit(procedure, mean, mpq(0), "background", digits)
        if not self._data.is_known:
            check_digits(digits, limits.BELT_DIGITS, "the mean")
            most, percent = limits.UNCERTAIN_MEAN_LIMIT
            if mean + 50 * scale > most or self._data.efficiency_variance > mpq(percent, 100) ** 2:
                raise InputError("the mean needs too many intervals")

    def _upper_end(self, n: int, bits: int) -> Value:
        return self._procedure.ends(self._data.with_counts(n), bits)[1]

    def quantiles(self) -> Callable[[int], list[Value]]:
        """The five quantiles, as a function of the number of bits."""
        if not self._procedure.method.upper_end_rises and self._count.mean:
            return self._quantiles_by_sorting
        counts = [quantile(self._count, level) for level in BAND_LEVELS]

        def values(bits: int) -> list[Value]:
            ends = {n: self._upper_end(n, bits) for n in set(counts)}
            return [ends[n] for n in counts]

        return values

    def mean(self, bits: int) -> Value:
        """Σ Pr(K = n)·u(n)."""
        if not self._count.mean:
            return self._upper_end(0, bits)
        outcomes, _, rest_of_mean = self._outcomes(bits)
        return sum((end * weight for end, weight in outcomes), rest_of_mean.symmetric_hull)

    def _quantiles_by_sorting(self, bits: int) -> list[Value]:
        outcomes, left_out, _ = self._outcomes(bits)
        return [_weighted_quantile(outcomes, level.cl(bits), left_out) for level in BAND_LEVELS]

    def _outcomes(self, bits: int) -> tuple[list[tuple[Ball, Ball]], Ball, Ball]:
        """(u(n), Pr(n)) for the likely n, and bounds on Σ Pr(n) and Σ Pr(n)·|u(n)| for the rest."""
        if self._latest is not None and self._latest[0] == bits:
            return self._latest[1:]
        mean, (constant, slope) = self._count.mean, self._linear_bound()
        target = bits + integer_bits(mean + bits) + self._procedure.level.cl_bits + 8
        left_out = rest_of_mean = Ball.of(0, 32)
        likely = []
        for n, weight, ratio in self._probabilities(target + 32):
            term = weight * (constant + slope * n)
            if term.magnitude > -target:
                likely.append((n, weight))
            elif ratio < 1 and (term / (1 - ratio) ** 2).magnitude < -target:
                # From here Pr(n + j) ≤ Pr(n)·ratio^j, and the bound on u grows by at most 1 + j.
                left_out += weight / (1 - ratio)
                rest_of_mean += term / (1 - ratio) ** 2
                break
            else:
                left_out, rest_of_mean = left_out + weight, rest_of_mean + term
        outcomes = []
        for done, (n, weight) in enumerate(likely):
            progress.report("Intervals", done, len(likely))
            end = self._upper_end(n, max(target + weight.magnitude, _FEWEST_BITS))
            outcomes.append((Ball.of(end, weight.prec), weight))
        self._latest = bits, outcomes, left_out, rest_of_mean
        return outcomes, left_out, rest_of_mean

    def _probabilities(self, prec: int) -> Iterator[tuple[int, Ball, mpq]]:
        """n, Pr(n), and a bound on every later Pr(k + 1)/Pr(k)."""
        mean, scale = self._count
        weight = pmf_at_zero(self._count, Ball.of(1, prec + integer_bits(mean)))
        for n in count():
            # The ratios tend monotonically to scale/(1 + scale).
            ratio = (mean + n * scale) / ((n + 1) * (1 + scale))
            yield n, weight, max(ratio, scale / (1 + scale))
            weight *= ratio

    def _linear_bound(self) -> tuple[mpq, int]:
        """A and B ≤ A with |u(n)| ≤ A + B·n. docs/algorithms.md derives both cases."""
        mean, level = self._count.mean, self._procedure.level
        if self._data.is_known:
            return mean + 2 * deepest_rank(self._procedure), 2
        bits = max(level.cl_bits, *(each.tail_bits for each in self._procedure.levels)) + 2
        slope = 6 * 2 ** (int(bits / (1 - self._data.efficiency_variance)) + 1)
        return mean + slope, slope


def _weighted_quantile(outcomes: list[tuple[Ball, Ball]], share: Value, left_out: Ball) -> Ball:
    """The least end at which the probability reaches `share`. Ends need not rise with n."""
    total = left_out.symmetric_hull
    for chosen, weight in sorted(outcomes, key=lambda outcome: outcome[0].exact_mid()):
        total += weight
        if total > share:
            # Ends that cannot be told from the chosen one may lie on either side of it.
            for end, _ in outcomes:
                if end is not chosen and not (end - chosen).sign and not (end - chosen).is_zero:
                    raise Undecided
            return chosen
    raise Undecided
