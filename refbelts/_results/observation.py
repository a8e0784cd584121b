"""A model's inputs, read and ready for any method."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from gmpy2 import mpq

from refbelts._inputs.exact import Number, read_digits, read_exposure
from refbelts._inputs.units import EVENTS, Unit
from refbelts._methods.procedure import Procedure
from refbelts._numerics.doubles import DOUBLE_DIGITS, nearest_double
from refbelts._numerics.precision import decide, round_all
from refbelts._numerics.rounding import Rounded
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.experiment import Experiment
from refbelts._posteriors.poisson import Poisson
from refbelts._results.result import Interval, optional_inputs, recorded


class Observation(NamedTuple):
    """What was observed, and its posterior."""

    posterior: Posterior
    #: The exact inputs, from which the model's reader makes this again.
    inputs: Mapping[str, Any]
    #: The unit of θ in `posterior`.
    scale: mpq = mpq(1)
    #: Takes digits and levels, and refuses those that are past the posterior's own limits.
    check: Callable[..., None] = lambda digits, *levels: None
    #: The unit in which the caller gets θ.
    unit: Unit = EVENTS
    #: For a single count: the experiment that gave it.
    experiment: Experiment | None = None

    def interval(self, procedure: Procedure, digits: int, exposure: Number = 1) -> Interval:
        """A method's interval."""
        digits, time = read_digits(digits), read_exposure(exposure)
        self._check_limits(procedure, digits)
        ends = round_all(partial(procedure.ends, self.posterior), digits, self.scale / time)
        return self.labelled(procedure, digits, time, (ends[0], ends[1]))

    def doubles(self, procedure: Procedure, exposure: Number = 1) -> tuple[float, float]:
        """The doubles nearest to the ends of a method's interval."""
        scale = self.scale / read_exposure(exposure)
        self._check_limits(procedure, DOUBLE_DIGITS)

        def attempt(bits: int) -> tuple[float, float]:
            lower, upper = procedure.ends(self.posterior, bits)
            return nearest_double(lower, scale), nearest_double(upper, scale)

        return decide(attempt, DOUBLE_DIGITS)

    def _check_limits(self, procedure: Procedure, digits: int) -> None:
        if isinstance(self.posterior, Poisson):
            procedure.check_count(self.posterior.n, digits)
        if procedure.rule.credible:
            self.check(digits, *procedure.given_levels)

    def labelled(
        self, procedure: Procedure, digits: int, time: mpq, ends: tuple[Rounded, Rounded]
    ) -> Interval:
        """Rounded ends, beside all that is needed to compute them again."""
        inputs = (*recorded(self.inputs), *optional_inputs(procedure, time))
        level = str(procedure.level)
        return Interval(procedure.model, procedure.method, level, digits, inputs, ends)


class Setup(NamedTuple):
    """A counting experiment, and the exact inputs that describe it."""

    experiment: Experiment
    inputs: Mapping[str, mpq]

    def observe(self, name: str, n: int) -> Observation:
        """The observation of n counts, which the model's functions call `name`."""
        check = partial(self.experiment.check_limits, n)
        inputs = {name: mpq(n), **self.inputs}
        return Observation(
            self.experiment.posterior(n), inputs, check=check, experiment=self.experiment
        )
