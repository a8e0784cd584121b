"""Events that are partly told from the background."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from refbelts._inputs.exact import Number, Numbers, read_list, read_mean, read_ratio
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods import credible
from refbelts._models.model import Input, Model
from refbelts._models.poisson import BACKGROUND
from refbelts._models.sampler import Sampler
from refbelts._posteriors.events import check_event_limits, event_posterior
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Observation
from refbelts._results.result import Interval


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
    return observe(ratios, background).interval(procedure, digits, exposure)


def observe(ratios: object, background: object) -> Observation:
    """Read the inputs."""
    mean, exact = read_mean("background", background), read_list("ratios", ratios, read_ratio)
    inputs = {"ratios": tuple(exact), "background": mean}
    check = partial(check_event_limits, len(exact))
    return Observation(event_posterior(exact, mean), inputs, check=check)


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

    __module__ = "refbelts"
    _observe = observe
    _listed = ("ratios",)

    def __init__(self, ratios: Iterable[Numbers], background: Numbers) -> None:
        super().__init__(ratios=ratios, background=background)

    def _summary(self) -> dict[str, Any]:
        inputs = self._observed.inputs
        return {"n": len(inputs["ratios"]), "b": inputs["background"]}


def _draw(sampler: Sampler, method: str) -> dict[str, Any]:
    return {"background": sampler.background(), "ratios": sampler.ratios()}


EVENTS = Model(
    name="events",
    inputs=(
        Input("ratios", read_ratio, "the ratio", "ratios", listed=True),
        BACKGROUND._replace(default=None),
    ),
    interval=event_interval,
    posterior=EventPosterior,
    offered=credible.ANY_POSTERIOR,
    gives_rates=True,
    help="""An interval for a signal, from a list of events.

    FILE holds one signal/background ratio a line, or is a text or FITS table with a column of
    ratios or two columns of densities. Give - for standard input.

    \b
    Examples:
      refbelts events ratios.txt -b 3
      refbelts events events.csv -b 3 --signal-column pdf_s --background-column pdf_b
      printf '0.2\\n5\\n11\\n' | refbelts events - -b 3 --json
    """,
    plot_help="Given the events in FILE, which is read as `refbelts events` reads it.",
    case_inputs=("ratios", "background"),
    definition="The number of events is Poisson with mean theta + b, where b = background is known "
    "and theta >= 0. Each event has a ratio r of its normalised signal density to its normalised "
    "background density.",
    density="exp(-theta) times the product over the events of (b + theta r)",
    draw=_draw,
    row="event",
)
