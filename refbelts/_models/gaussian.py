"""A measurement of a mean that cannot be negative."""

from refbelts._base.moved import set_module
from refbelts._data.measurement import Measurement
from refbelts._inputs.exact import (
    Number,
    Numbers,
    check_size,
    read_positive,
    read_real,
    shared_unit,
)
from refbelts._inputs.level import DEFAULT_CL
from refbelts._inputs.units import split
from refbelts._methods import central, credible, unified_gaussian
from refbelts._models.model import Input, Model
from refbelts._results.distribution import Distribution
from refbelts._results.interval import Interval, interval


def gaussian_interval(
    x: Number,
    sigma: Number = 1,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
) -> Interval:
    """Compute an interval for the mean θ ≥ 0, from a measurement x ~ Normal(θ, sigma²).

    The default is the paper's shortest credible interval (Sec. 4.1, Eqs. 2-6).

    Parameters
    ----------
    x : number
        The measurement. It may be negative, and |x|/sigma may reach 1e30.
    sigma : number, default 1
        Its standard deviation.
    cl, method, digits, alpha : optional
        As for `poisson_interval`.
    upper_cl : number or str, optional
        For "conservative", the level of the raised upper end. The default is 1 − alpha/2.

    Returns
    -------
    Interval
        The ends, in the unit of x.

    Examples
    --------
    >>> print(gaussian_interval(-1.5, digits=10))
    [0, 0.9739874174]
    """
    return interval(
        read_gaussian(x, sigma), GAUSSIAN.procedure(method, cl, alpha, upper_cl), digits
    )


def read_gaussian(x: object, sigma: object) -> Measurement:
    """Read the inputs."""
    unit = shared_unit(x=x, sigma=sigma)
    value, scale = read_real("x", x, unit), read_positive("sigma", sigma, unit)
    inputs = {"x": value, "sigma": scale}
    return Measurement(
        check_size("x/sigma", value / scale), inputs=inputs, factor=scale, unit=split(x)[1]
    )


@set_module("refbelts")
class GaussianPosterior(Distribution):
    """The posterior of a non-negative mean: φ(x − θ)/Φ(x) in units of sigma (Eq. 2).

    Parameters
    ----------
    x, sigma : number or array_like
        As for `gaussian_interval`.

    Examples
    --------
    >>> float(GaussianPosterior(0).pdf(0, digits=3))
    0.798
    """

    _read_data = read_gaussian

    def __init__(self, x: Numbers, sigma: Numbers = 1) -> None:
        super().__init__(x=x, sigma=sigma)


SIGMA = Input(
    "sigma",
    read_positive,
    "sigma",
    "their standard deviations",
    "S",
    "The standard deviation of x.",
    default="1",
    unit="shared",
)
GAUSSIAN = Model(
    name="gaussian",
    inputs=(Input("x", read_real, "x", "Gaussian measurements", unit="shared"), SIGMA),
    read=read_gaussian,
    offered=(
        credible.SHORTEST,
        credible.UPPER,
        credible.CONSERVATIVE_GAUSSIAN,
        unified_gaussian.PUBLISHED,
        unified_gaussian.RAW,
        unified_gaussian.CONDITIONAL,
        central.CENTRAL_GAUSSIAN,
        credible.EQUAL_TAILED,
    ),
    posterior=GaussianPosterior,
    interval=gaussian_interval,
)
