"""Events that each carry a signal/background density ratio (Sec. 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._data.base import Data
from refbelts._inputs.exact import Ratio
from refbelts._inputs.level import Level, check_precision_limits
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.event_series import Factors
from refbelts._posteriors.events import Events
from refbelts._posteriors.poisson import Poisson


@dataclass(frozen=True)
class EventList(Data):
    """Each event's ratio r, and the mean number b of background events. If b is 0, no r is."""

    ratios: Sequence[Ratio]
    background: mpq

    def _new_posterior(self) -> Posterior:
        """Eq. 16. An event with a ratio of 0 only scales it, and drops out."""
        b = self.background
        shifts = [mpq(0) if isinstance(r, float) else b / r for r in self.ratios if r]
        if any(shifts):
            return Events(Factors(shifts, [1] * len(shifts)))
        return Poisson(len(shifts), mpq(0) if shifts else b)

    def check_posterior_limits(self, digits: int, *levels: Level) -> None:
        check_event_limits(len(self.ratios), digits, *levels)


def check_event_limits(count: int, digits: int, *levels: Level) -> None:
    """Refuse the digits or the tails that would take too long with so many events."""
    tail_exponents = dict(limits.EVENT_TAILS)
    for events, max_digits in limits.EVENT_DIGITS:
        if count > events:
            work = f"more than {events} events"
            check_precision_limits(work, digits, max_digits, levels, tail_exponents[events])
