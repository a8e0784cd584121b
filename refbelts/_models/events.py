"""Events that are partly told from the background."""

from collections.abc import Iterable
from typing import Any

from refbelts._base.moved import set_module
from refbelts._data.events import EventList
from refbelts._inputs.exact import Number, Numbers, input_error, read_list, read_mean, read_ratio
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods import credible
from refbelts._models.model import Input, Model
from refbelts._models.poisson import BACKGROUND
from refbelts._results.distribution import Distribution
from refbelts._results.interval import Interval, interval


def event_interval(
    ratios: Iterable[Number],
    background: Number,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
) -> Interval:
    """Compute an interval for the signal θ ≥ 0, from events that are partly told from background.

    This is the paper's Sec. 6, Eqs. 13-20.

    Parameters
    ----------
    ratios : sequence of number
        For each event, r = g(x)/h(x) ≥ 0: its signal density over its background density, both
        normalised. Where h(x) = 0 the event is certainly signal, and its ratio is `math.inf` or
        "inf". There may be up to a million events, or none.
    background : number
        The mean number of background events.
    cl : number or str, default 0.9
        The level, as for `poisson_interval`.
    method : str, default "shortest"
        "shortest", "upper", "conservative" or "equal-tailed".
    digits, alpha, upper_cl, exposure : optional
        As for `poisson_interval`.

    Returns
    -------
    Interval
        The ends, in events or divided by the exposure.

    Examples
    --------
    >>> print(event_interval([0.2, 5, 11, 0.7], 3, digits=10))
    [0.2021185862, 6.078922102]
    """
    procedure = EVENTS.procedure(method, cl, alpha, upper_cl)
    return interval(read_events(ratios, background), procedure, digits, exposure)


def read_events(ratios: object, background: object) -> EventList:
    """Read the inputs."""
    mean, exact = (
        read_mean("background", background),
        tuple(read_list("ratios", ratios, read_ratio)),
    )
    if not mean and not all(exact):
        complaint = (
            "is impossible with background = 0, as neither signal nor background can give that "
            "event; remove it, or give a positive background"
        )
        raise input_error(f"ratios[{exact.index(0)}]", 0, complaint)
    return EventList(exact, mean, inputs={"ratios": exact, "background": mean})


@set_module("refbelts")
class EventPosterior(Distribution):
    """The posterior of the signal given events: ∝ e^(−θ) Π (b + θ·r_k) (Eq. 16).

    Parameters
    ----------
    ratios, background : number or sequence
        As for `event_interval`. The last axis of `ratios` holds the events.

    Examples
    --------
    >>> float(EventPosterior([0.9] * 4, 3).mode(digits=6))
    0.666667
    """

    _read_data = read_events
    _listed = ("ratios",)

    def __init__(self, ratios: Iterable[Numbers], background: Numbers) -> None:
        super().__init__(ratios=ratios, background=background)

    def _summary(self) -> dict[str, Any]:
        inputs = self._data.inputs
        return {"n": len(inputs["ratios"]), "b": inputs["background"]}


EVENTS = Model(
    name="events",
    inputs=(
        Input("ratios", read_ratio, "the ratio", "ratios", listed=True),
        BACKGROUND._replace(default=None),
    ),
    read=read_events,
    offered=credible.ANY_POSTERIOR,
    posterior=EventPosterior,
    interval=event_interval,
    row="event",
)
