"""A measurement of a mean that cannot be negative."""

from typing import Any

from gmpy2 import mpq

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
from refbelts._models.sampler import Sampler
from refbelts._posteriors.gaussian import Gaussian
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Observation
from refbelts._results.result import Interval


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
    return observe(x, sigma).interval(GAUSSIAN.procedure(method, cl, alpha, upper_cl), digits)


def read_gaussian(x: object, sigma: object) -> tuple[Gaussian, mpq]:
    """The posterior in units of sigma, and sigma."""
    unit = shared_unit(x=x, sigma=sigma)
    value, scale = read_real("x", x, unit), read_positive("sigma", sigma, unit)
    return Gaussian(check_size("x/sigma", value / scale)), scale


def observe(x: object, sigma: object) -> Observation:
    """Read the inputs."""
    posterior, scale = read_gaussian(x, sigma)
    inputs = {"x": posterior.x * scale, "sigma": scale}
    return Observation(posterior, inputs, scale, unit=split(x)[1])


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

    __module__ = "refbelts"
    _observe = observe

    def __init__(self, x: Numbers, sigma: Numbers = 1) -> None:
        super().__init__(x=x, sigma=sigma)


def _draw(sampler: Sampler, method: str) -> dict[str, Any]:
    return {"x": sampler.uniform(-60, 30) if sampler.one_in(4) else sampler.uniform(-4, 6)}


MEASUREMENT = Input(
    "x",
    read_real,
    "x",
    "Gaussian measurements",
    columns=("x", "measurement", "measured", "value", "flux"),
    unit="shared",
)
_OWN_ERRORS = (
    *("e_{}", "err_{}", "error_{}", "sigma_{}", "unc_{}"),
    *("{}_err", "{}_error", "{}_unc", "{}_uncertainty"),
)
SIGMA = Input(
    "sigma",
    read_positive,
    "sigma",
    "their standard deviations",
    "S",
    "The standard deviation of x.",
    default="1",
    columns=(
        "sigma",
        "error",
        "err",
        "uncertainty",
        "x_err",
        "flux_err",
        "flux_error",
        *_OWN_ERRORS,
    ),
    unit="shared",
)
GAUSSIAN = Model(
    name="gaussian",
    inputs=(MEASUREMENT, SIGMA),
    interval=gaussian_interval,
    posterior=GaussianPosterior,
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
    gives_rates=False,
    help="""An interval for a non-negative mean, from a measurement X.

    \b
    Examples:
      refbelts gaussian -1.5
      refbelts gaussian 0.7 --sigma 0.25 --cl 95% --method conservative
    """,
    plot_help="Given a measurement X.",
    case_inputs=("x",),
    definition="A measurement x is normal with mean theta >= 0 and variance 1. phi and Phi are "
    "the standard normal density and distribution function.",
    density="phi(x - theta)",
    draw=_draw,
)
