"""A count in an on region, over a background that was counted in an off region."""

from gmpy2 import mpq

from refbelts._base import limits
from refbelts._base.errors import InputError
from refbelts._base.moved import set_module
from refbelts._data.counts import Bin, Counts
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
from refbelts._models.model import NOT_SEEN, Input, Model
from refbelts._models.poisson import EFFICIENCY_ERROR
from refbelts._results.detection import DetectionLimit, detection_limit
from refbelts._results.distribution import Distribution
from refbelts._results.interval import Interval, interval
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
    data = read_onoff(n_on, n_off, scale, efficiency_error)
    procedure = ONOFF.procedure_for(data.inputs, method, cl, alpha, upper_cl)
    return interval(data, procedure, digits, exposure)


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
    _refuse_alpha(scale, alpha, "a significance")
    return significance("onoff", read_onoff(n_on, n_off, scale), digits)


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
    data = read_onoff(NOT_SEEN, n_off, scale, efficiency_error)
    procedure = ONOFF.procedure_for(data.inputs, method, cl, alpha, upper_cl)
    return sensitivity(data, procedure, digits, exposure)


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
    data = read_onoff(NOT_SEEN, n_off, scale)
    return detection_limit("onoff", data, read_level(cl, alpha), power, digits, exposure)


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


def _refuse_alpha(scale: object, alpha: object, what: str) -> None:
    """With no scale, `alpha` was meant as one, and the scale's reader says so."""
    if alpha is not None and scale is not None:
        raise input_error("alpha", alpha, f"does not apply, as {what} has no level; leave it out")


def read_onoff(
    n_on: object, n_off: object, scale: object = None, efficiency_error: object = 0
) -> Counts:
    """Read the inputs. An error is recorded only if it is not 0."""
    inputs = {} if n_on is NOT_SEEN else {"n_on": mpq(read_count("n_on", n_on))}
    off, ratio = read_mean("n_off", n_off), _read_scale("scale", scale)
    inputs |= {"n_off": off, "scale": ratio}
    if relative := EFFICIENCY_ERROR.read("efficiency_error", efficiency_error):
        inputs["efficiency_error"] = relative
    one = Bin(inputs.get("n_on", off * ratio), mpq(1), off * ratio, ratio)
    return Counts((one,), relative * relative, flat_background_prior=True, inputs=inputs)


@set_module("refbelts")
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

    _read_data = read_onoff

    def __init__(
        self,
        n_on: Numbers,
        n_off: Numbers,
        scale: Numbers | None = None,
        *,
        alpha: None = None,
        efficiency_error: Numbers = 0,
    ) -> None:
        _refuse_alpha(scale, alpha, "a posterior")
        super().__init__(n_on=n_on, n_off=n_off, scale=scale, efficiency_error=efficiency_error)


SCALE = Input(
    "scale",
    _read_scale,
    "the scale",
    "scales, which astronomers call alpha",
    "A",
    "The on region's size over the off region's, which astronomers call alpha.",
    explains_absence=True,
)
OFF_COUNT = Input(
    "n_off",
    read_mean,
    "the off count",
    "off counts",
    help="The count in the off region.",
    unit="events",
)
ONOFF = Model(
    name="onoff",
    inputs=(
        Input("n_on", read_count, "the on count", "on counts", unit="events"),
        OFF_COUNT,
        SCALE,
        EFFICIENCY_ERROR,
    ),
    read=read_onoff,
    offered=(*credible.ANY_POSTERIOR, profile.UNBOUNDED, profile.BOUNDED, ASYMPTOTIC_CLS),
    posterior=OnOffPosterior,
    interval=onoff_interval,
    significance=onoff_significance,
    sensitivity=onoff_sensitivity,
    detection_limit=onoff_detection_limit,
)
