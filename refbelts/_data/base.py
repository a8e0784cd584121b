"""What all data have in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from refbelts._inputs.level import Level
from refbelts._inputs.units import EVENTS, Unit
from refbelts._posteriors.base import Posterior


@dataclass(frozen=True, kw_only=True)
class Data(ABC):
    """An observation that depends on one parameter θ ≥ 0."""

    #: The caller's exact inputs by name, from which the model's reader makes this again.
    inputs: Mapping[str, Any] = field(default_factory=dict)
    #: The caller's parameter is θ times this: sigma for a measurement, and 1/Σs for bins.
    factor: mpq = mpq(1)  # noqa: RUF009
    #: The unit of the caller's parameter.
    unit: Unit = EVENTS

    @cached_property
    def posterior(self) -> Posterior:
        """The posterior of θ under a flat prior."""
        return self._new_posterior()

    @abstractmethod
    def _new_posterior(self) -> Posterior:
        """Choose the algorithm that suits these data."""

    def check_limits(self, digits: int, *levels: Level) -> None:  # noqa: B027
        """Refuse the digits or the levels that would take too long with any method."""

    def check_posterior_limits(self, digits: int, *levels: Level) -> None:  # noqa: B027
        """Refuse the digits or the levels for which the posterior would take too long."""
