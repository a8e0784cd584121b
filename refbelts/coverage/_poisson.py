"""Coverage for counts: the Poisson probability of the n whose intervals contain θ (Sec. 5.2)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count, zip_longest

from gmpy2 import mpq

from refbelts._base import progress
from refbelts._base.errors import RefbeltsError
from refbelts._data.counts import Counts
from refbelts._methods.construction import LabelledEnd
from refbelts._methods.counts import likely_counts, possible_counts
from refbelts._methods.covering_counts import CoveringCounts, Run
from refbelts._methods.procedure import Procedure
from refbelts._numerics.ball import Ball, Undecided, Value
from refbelts._numerics.elementary import exp, log_gamma
from refbelts._numerics.gamma import gamma_guard_bits, gamma_pdf, poisson_point
from refbelts._numerics.gamma_sums import poisson_run_sum
from refbelts.coverage._extremes import Approach, Candidate


def coverage_at(procedure: Procedure, background: mpq, theta: mpq, bits: int) -> Value:
    """The coverage at one θ."""
    mean, counts = background + theta, possible_counts(procedure, background, theta)
    at = Ball.of(mean, bits + gamma_guard_bits(mean + bits) + procedure.level.cl_bits)
    total: Value = mpq(0)
    if not (procedure.method.upper_limit_only or procedure.method.monotonic):
        likely, lower_tail, _ = likely_counts(mean, at.prec)
        if likely.start > counts.start:
            # Lower counts are not tested, so their whole probability is added to the radius.
            counts, total = (
                range(likely.start, counts.stop),
                Ball.of(lower_tail.symmetric_hull, at.prec),
            )
    runs = CoveringCounts(procedure, Counts.known(0, background), theta).runs(counts)
    return total + probability_of(runs, at)


def probability_of(runs: tuple[Run, ...], mean: Ball) -> Value:
    """The Poisson probability of some runs of counts."""
    return sum((_run_mass(run, mean, _probabilities(mean)) for run in runs), mpq(0))


def _run_mass(run: Run, mean: Ball, probability: Callable[[int], Ball]) -> Ball:
    """The probability of a run of counts, given the Poisson pmf at the centre of `mean`."""
    first, last = run
    if last is None:
        return poisson_point(first - 1, mean).sf
    anchor = min(max(int(mean.exact_mid()), first), last)
    # |d/dλ Σ p_λ(k)| = |p_λ(first − 1) − p_λ(last)| ≤ 1, so the mean's radius suffices.
    return probability(anchor) * poisson_run_sum(first, anchor, last, mean.mid) + mean.error


def _probabilities(mean: Ball) -> Callable[[int], Ball]:
    known: dict[int, Ball] = {}

    def probability(n: int) -> Ball:
        if n not in known:
            known[n] = gamma_pdf(mpq(n + 1), mean.mid)
        return known[n]

    return probability


@dataclass
class Jump:
    """A θ at which some intervals start, and others stop."""

    theta: Value
    starts: set[int] = field(default_factory=set)
    stops: set[int] = field(default_factory=set)


class Belt:
    """All the intervals that reach into [0, max_theta]. Between their ends, coverage is smooth."""

    def __init__(self, procedure: Procedure, background: mpq, max_theta: mpq, bits: int) -> None:
        self._procedure, self._background = procedure, background
        level = procedure.level
        # Coverages differ from cl by about min(cl, ε), so telling them apart takes more bits.
        bits += max(level.tail_bits + level.cl_bits - 8, 0)
        self._prec = bits + gamma_guard_bits(background + max_theta + bits)
        self._cl, self._tail = level.cl(self._prec), level.tail(self._prec)
        self._upper_limit_only = procedure.method.upper_limit_only
        self.jumps = self._jumps(max_theta, bits)

    def _intervals(self, max_theta: mpq, bits: int) -> Iterator[tuple[int, Value, Value]]:
        stop = possible_counts(self._procedure, self._background, max_theta).stop
        for n in count() if self._upper_limit_only else range(stop):
            progress.report("Intervals", n, max(stop, n))
            lower, upper = self._procedure.ends(Counts.known(n, self._background), bits)
            yield n, lower, upper
            # Upper limits rise with n, so all later ones cover the whole range too.
            if self._upper_limit_only and upper > max_theta:
                return

    def _jumps(self, max_theta: mpq, bits: int) -> list[Jump]:
        zero = mpq(0)
        found = [Jump(zero), Jump(max_theta)]
        for n, lower, upper in self._intervals(max_theta, bits):
            if not (upper < 0 or lower > max_theta):
                found.append(Jump(lower if lower > 0 else zero, starts={n}))
                if not upper > max_theta:
                    found.append(Jump(upper, stops={n}))
        found.sort(key=lambda j: j.theta.exact_mid() if isinstance(j.theta, Ball) else j.theta)
        jumps = found[:1]
        for jump in found[1:]:
            if _same_point(jumps[-1].theta, jump.theta):
                jumps[-1].starts |= jump.starts
                jumps[-1].stops |= jump.stops
            elif jumps[-1].theta < jump.theta:
                jumps.append(jump)
            else:
                raise Undecided
        return jumps

    def runs(self) -> Iterator[tuple[Jump, Run | None, Run | None]]:
        """Each jump, with the counts that cover at it and those that cover just after it."""
        active: set[int] = set()
        for jump in self.jumps:
            active |= jump.starts
            at = self._as_run(active)
            active -= jump.stops
            yield jump, at, self._as_run(active)

    def _as_run(self, counts: set[int]) -> Run | None:
        if not counts:
            return None
        first, last = min(counts), max(counts)
        if last - first + 1 != len(counts):
            # It has never been seen, but nor is it proved impossible for every method.
            raise RefbeltsError(
                f"the {self._procedure.method.name} intervals do not rise with n here, so the "
                "extremes cannot be found; ask for the coverage at a given theta"
            )
        return first, None if self._upper_limit_only else last

    def candidates(self) -> list[Candidate]:
        """Every place where the coverage may be least or greatest, in order of θ."""
        found: list[Candidate] = []
        before: Run | None = None
        for (jump, at, after), following in zip_longest(list(self.runs()), self.jumps[1:]):
            sides: list[tuple[Run | None, Approach]] = [(at, None)]
            if found and before != at:
                sides.insert(0, (before, "below"))
            if following is not None and after != at:
                sides.append((after, "above"))
            found += self._evaluate(jump.theta, sides, bool(jump.starts))
            peak = None if following is None else self._peak(after)
            if peak is not None and jump.theta < peak < following.theta:
                found += self._evaluate(peak, [(after, None)])
            before = after
        return found

    def curve(self, points: int) -> Iterator[list[tuple[float, float]]]:
        """For drawing: (θ, coverage) along each smooth piece, about `points` of them in all."""
        max_theta = float(self.jumps[-1].theta)
        for (jump, _, run), following in zip(self.runs(), self.jumps[1:], strict=False):
            start, stop = float(jump.theta), float(following.theta)
            steps = int(points * (stop - start) / max_theta) + 2
            thetas = (start + (stop - start) * k / steps for k in range(steps + 1))
            yield [(t, float(self._evaluate(mpq(t), [(run, None)])[0].coverage)) for t in thetas]

    def _peak(self, run: Run | None) -> Value | None:
        """The θ at which a run is most probable: where λ is the geometric mean of its counts."""
        if run is None or not run[0] or run[1] is None:
            return None
        first, last = run[0], run[1]
        if first == last:
            return first - self._background
        logs = log_gamma(mpq(last + 1), self._prec) - log_gamma(mpq(first), self._prec)
        return exp(logs / (last - first + 1)) - self._background

    def _evaluate(
        self, theta: Value, sides: list[tuple[Run | None, Approach]], starts: bool = False
    ) -> list[Candidate]:
        mean = Ball.of(theta + self._background, self._prec)
        probability = _probabilities(mean)
        return [self._candidate(theta, run, side, starts, probability, mean) for run, side in sides]

    def _candidate(
        self,
        theta: Value,
        run: Run | None,
        side: Approach,
        starts: bool,
        probability: Callable[[int], Ball],
        mean: Ball,
    ) -> Candidate:
        cl, tail, method = self._cl, self._tail, self._procedure.method
        if run is None or (mean.is_zero and run[0]):
            return Candidate(mpq(0), -cl, theta, side, "0")
        if mean.is_zero or run == (0, None):
            return Candidate(mpq(1), tail, theta, side, "1")
        # If this end is defined by this very run having probability cl, the coverage is cl exactly.
        at_root = isinstance(theta, LabelledEnd) and not theta.is_swap and theta.counts == run
        at_quantile = method.upper_limit_only and method.credible and side
        if at_root or (at_quantile and not self._background):
            return Candidate(cl, mpq(0), theta, side, "cl")
        if at_quantile:
            excess = tail * poisson_point(run[0] - 1, Ball.of(self._background, self._prec)).sf
            return Candidate(cl + excess, excess, theta, side)
        # These two kinds of lower end are defined by Pr(count > last) = ε/2.
        at_equal_tailed_end = (
            method.credible_equal_tails and starts and not (side or self._background)
        )
        if (at_equal_tailed_end or (method.classical_equal_tails and side == "below")) and not run[
            0
        ]:
            return Candidate(cl + tail / 2, tail / 2, theta, side, "cl + ε/2")
        mass = _run_mass(run, mean, probability)
        return Candidate(mass, mass - cl, theta, side)


def _same_point(first: Value, second: Value) -> bool:
    if isinstance(first, LabelledEnd) and isinstance(second, LabelledEnd):
        # Where n and m swap rank, the interval of one can stop just as that of the other starts.
        return first.is_swap and second.is_swap and first.counts == second.counts
    return not isinstance(first, Ball) and first == second
