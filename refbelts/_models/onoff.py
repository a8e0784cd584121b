"""A count in an on region, over a background that was counted in an off region."""

from dataclasses import replace
from fractions import Fraction
from math import isqrt
from typing import Any

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._inputs.exact import (
    Number,
    Numbers,
    input_error,
    read_count,
    read_mean,
    read_positive,
)
from refbelts._inputs.level import DEFAULT_CL, read_level
from refbelts._methods import credible, profile
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS
from refbelts._models.model import Input, Model
from refbelts._models.poisson import EFFICIENCY_ERROR
from refbelts._models.sampler import Sampler
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.experiment import Experiment
from refbelts._results.detection import DetectionLimit, detection_limit
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Observation, Setup
from refbelts._results.result import Interval
from refbelts._results.sensitivity import Sensitivity, sensitivity
from refbelts._results.significance import Significance, significance


def onoff_interval(
    n_on: Number,
    n_off: Number,
    scale: Number | None = None,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
    efficiency_error: Number = 0,
) -> Interval:
    """Compute an interval for the signal θ ≥ 0, from counts in an on and an off region.

    The counts are n_on ~ Poisson(θ + b) and n_off ~ Poisson(b/scale). The credible methods give b a
    flat prior too, and integrate it out, as Loredo (1992) does.

    Parameters
    ----------
    n_on : int
        The count in the on region, from 0 to 1e30.
    n_off : number
        The count in the off region, which need not be whole.
    scale : number
        The on region's size or time over the off region's. It is required. Astronomers call it
        alpha, but `alpha` here is the tail 1 − cl.
    cl : number or str, default 0.9
        The level, as for `poisson_interval`.
    method : str, default "shortest"
        "shortest", "upper", "conservative", "equal-tailed", "profile-likelihood",
        "profile-likelihood-bounded" or "asymptotic-cls".
    digits, alpha, upper_cl, exposure, efficiency_error : optional
        As for `poisson_interval`.

    Returns
    -------
    Interval
        The ends, in events or divided by the exposure.

    Examples
    --------
    >>> print(onoff_interval(8, 15, 0.2, digits=6))
    [0.887096, 10.4908]
    >>> print(onoff_interval(0, 0, 10, cl="1sigma", method="profile-likelihood", digits=2))
    [-5.0, 0.50]
    """
    observed = observe(n_on, n_off, scale, efficiency_error)
    procedure = ONOFF.procedure_for(observed.inputs, method, cl, alpha, upper_cl)
    return observed.interval(procedure, digits, exposure)


def onoff_significance(
    n_on: Number,
    n_off: Number,
    scale: Number | None = None,
    *,
    digits: int = 20,
    alpha: None = None,
) -> Significance:
    """Compute how far n_on lies above the background: the binomial test, Z_Bi and Li & Ma's z.

    Parameters
    ----------
    n_on, n_off, scale : number
        As for `onoff_interval`.
    digits : optional
        As for `onoff_interval`.
    alpha : None
        It is refused, with advice to write `scale`.

    Returns
    -------
    Significance
        `p_value`, `z_exact` and `z_likelihood_ratio`.

    References
    ----------
    T.-P. Li and Y.-Q. Ma, ApJ 272, 317 (1983), Eq. 17.

    Examples
    --------
    >>> onoff_significance(4, 5, 0.2, digits=3)
    <Significance p_value=0.0480 z_exact=1.66 z_likelihood_ratio=1.95>
    """
    return significance("onoff", observe(n_on, n_off, scale if alpha is None else None), digits)


def onoff_sensitivity(
    n_off: Number,
    scale: Number | None = None,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
    efficiency_error: Number = 0,
) -> Sensitivity:
    """Compute the expected limit for the on region, once the off region has been counted.

    With no signal, the on count is negative binomial, with the mean (n_off + 1)·scale.

    Parameters
    ----------
    n_off, scale : number
        As for `onoff_interval`.
    cl, method, digits, alpha, upper_cl, exposure, efficiency_error : optional
        As for `onoff_interval`.

    Returns
    -------
    Sensitivity
        As `poisson_sensitivity` gives it.

    Examples
    --------
    >>> onoff_sensitivity(15, 0.2, digits=4)
    <Sensitivity mean=4.841 median=4.438 shortest>
    """
    setup = read_setup(n_off, scale, efficiency_error)
    procedure = ONOFF.procedure_for(setup.inputs, method, cl, alpha, upper_cl)
    return sensitivity(setup, procedure, digits, exposure)


def onoff_detection_limit(
    n_off: Number,
    scale: Number | None = None,
    *,
    power: Number = "0.5",
    cl: Number = DEFAULT_CL,
    digits: int = 20,
    alpha: Number | None = None,
    exposure: Number = 1,
) -> DetectionLimit:
    """Compute the on count that would be a detection, and the signal that would give one.

    Parameters
    ----------
    n_off, scale : number
        As for `onoff_interval`.
    power, cl, digits, alpha, exposure : optional
        As for `poisson_detection_limit`.

    Returns
    -------
    DetectionLimit
        `threshold` and `limit`.

    References
    ----------
    V. L. Kashyap et al., ApJ 719, 900 (2010).

    Examples
    --------
    >>> onoff_detection_limit(5, "1/4.065", digits=5)
    <DetectionLimit threshold=4 limit=2.2316>
    """
    setup = read_setup(n_off, scale)
    return detection_limit("onoff", setup, read_level(cl, alpha), power, digits, exposure)


def _read_scale(name: str, value: object) -> mpq:
    if value is None:
        raise InputError(
            "scale is required: it is the on region's size over the off region's, which "
            "astronomers call alpha. Here alpha is only ever the tail 1 - cl, so give that ratio "
            "as scale, or --scale"
        )
    scale, most = read_positive(name, value), limits.SCALE_EXPONENT
    if max(scale, 1 / scale) > 10**most:
        raise input_error(name, value, f"is past the limit; give one from 1e-{most} to 1e{most}")
    return scale


def read_setup(n_off: object, scale: object, efficiency_error: object = 0) -> Setup:
    """Read all the inputs but the on count. An error is recorded only if it is not 0."""
    off, ratio = read_mean("n_off", n_off), _read_scale("scale", scale)
    inputs = {"n_off": off, "scale": ratio}
    if relative := EFFICIENCY_ERROR.read("efficiency_error", efficiency_error):
        inputs["efficiency_error"] = relative
    background_count = NegativeBinomial((off + 1) * ratio, ratio)
    return Setup(Experiment(background_count, off * ratio, relative * relative), inputs)


def observe(
    n_on: object, n_off: object, scale: object, efficiency_error: object = 0
) -> Observation:
    """Read the inputs."""
    count = read_count("n_on", n_on)
    return read_setup(n_off, scale, efficiency_error).observe("n_on", count)


class OnOffPosterior(Distribution):
    """The posterior of the signal given on and off counts, with flat priors on it and on b.

    Parameters
    ----------
    n_on, n_off, scale : number or array_like
        As for `onoff_interval`.
    alpha : None
        It is refused, with advice to write `scale`.
    efficiency_error : number or array_like, default 0
        As for `poisson_interval`.

    Examples
    --------
    >>> float(OnOffPosterior(1, 0, 1).mean(digits=4))
    1.667
    """

    __module__ = "refbelts"
    _observe = observe

    def __init__(
        self,
        n_on: Numbers,
        n_off: Numbers,
        scale: Numbers | None = None,
        *,
        alpha: None = None,
        efficiency_error: Numbers = 0,
    ) -> None:
        scale = scale if alpha is None else None
        super().__init__(n_on=n_on, n_off=n_off, scale=scale, efficiency_error=efficiency_error)


def _draw(sampler: Sampler, method: str) -> dict[str, Any]:
    scale = (
        sampler.log_uniform(-3, 2)
        if sampler.one_in(4)
        else Fraction(sampler.integer(20, 1000), 1000)
    )
    if sampler.one_in(4):
        n = int(sampler.log_uniform(1, 4))
        off = int(abs(n + sampler.uniform(-6, 3) * isqrt(n)) / scale)
        return {"n_on": n, "n_off": off, "scale": scale}
    return {"n_on": sampler.integer(0, 25), "n_off": sampler.integer(0, 60), "scale": scale}


def _draw_with_efficiency(sampler: Sampler, method: str) -> dict[str, Any]:
    return {**_draw(sampler, method), "efficiency_error": sampler.efficiency_error()}


def _spellings(region: str) -> tuple[str, ...]:
    forms = ("n_{}", "{}", "{}_counts", "counts_{}", "{}_cts", "cts_{}", "{}_events")
    return tuple(form.format(region) for form in forms)


SCALE = Input(
    "scale",
    _read_scale,
    "the scale",
    "scales, which astronomers call alpha",
    "A",
    "The on region's size over the off region's, which astronomers call alpha.",
    columns=("scale", "alpha", "area_ratio"),
    explains_absence=True,
)
_KNOWN_EFFICIENCY = Model(
    name="onoff",
    inputs=(
        Input(
            "n_on",
            read_count,
            "the on count",
            "on counts",
            columns=(*_spellings("on"), "counts"),
            unit="events",
        ),
        Input(
            "n_off",
            read_mean,
            "the off count",
            "off counts",
            help="The count in the off region.",
            columns=_spellings("off"),
            unit="events",
        ),
        SCALE,
        EFFICIENCY_ERROR,
    ),
    interval=onoff_interval,
    posterior=OnOffPosterior,
    offered=(*credible.ANY_POSTERIOR, profile.UNBOUNDED, profile.BOUNDED, ASYMPTOTIC_CLS),
    gives_rates=True,
    help="""An interval for a signal, from on and off counts.

    N_ON is the count in the on region, and N_OFF that in the off region, which has no signal.

    \b
    Examples:
      refbelts onoff 8 15 --scale 0.2
      refbelts onoff 8 15 --scale 0.2 --efficiency-error 10%
      refbelts onoff 1 20 --scale 1 --method profile-likelihood --cl 3sigma
      refbelts onoff 1e9 5e9 --scale 1/5 --digits 50 --json
    """,
    plot_help="Given counts N_ON and N_OFF in on and off regions.",
    case_inputs=("n_on", "n_off", "scale"),
    definition="A count n_on is Poisson with mean theta + b, and a count n_off is Poisson with "
    "mean b/scale, where theta >= 0 and b >= 0 is not known.",
    density="the integral over b of exp(-theta - b - b/scale) (theta + b)^n_on b^n_off",
    draw=_draw,
    setup=read_setup,
    sensitivity=onoff_sensitivity,
)
_UNCERTAIN_EFFICIENCY = replace(
    _KNOWN_EFFICIENCY,
    name="onoff-efficiency",
    offered=credible.ANY_POSTERIOR,
    case_inputs=("n_on", "n_off", "scale", "efficiency_error"),
    definition="A count n_on is Poisson with mean e theta + b, and a count n_off is Poisson with "
    "mean b/scale, where theta >= 0 and b >= 0 is not known. e has a gamma prior of mean 1 and "
    "standard deviation efficiency_error.",
    density="the mean over the prior of e of the integral over b of "
    "exp(-e theta - b - b/scale) (e theta + b)^n_on b^n_off",
    draw=_draw_with_efficiency,
)
ONOFF = replace(
    _KNOWN_EFFICIENCY,
    significance=onoff_significance,
    detection_limit=onoff_detection_limit,
    variants=(_UNCERTAIN_EFFICIENCY,),
)
