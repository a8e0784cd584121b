"""A count in an on region, over a background that was counted in an off region."""

from fractions import Fraction
from functools import partial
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
from refbelts._inputs.level import DEFAULT_CL, Level
from refbelts._methods import credible, profile
from refbelts._models.model import Input, Model
from refbelts._models.sampler import Sampler
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.uncertain import Uncertain, check_uncertain_limits
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Observation
from refbelts._results.result import Interval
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
) -> Interval:
    """An interval for the signal θ, given n_on ~ Poisson(θ + b) and n_off ~ Poisson(b/scale).

    The credible methods give b a flat prior too, and integrate it out, as Loredo (1992) does.

    Args:
        n_on: The count in the on region, from 0 to 1e30.
        n_off: The count in the off region, which need not be whole.
        scale: The on region's size or time over the off region's. It is required. Astronomers call
            it alpha, but `alpha` here is the tail 1 − cl, as it is for `poisson_interval`.

    >>> print(onoff_interval(8, 15, 0.2, digits=6))
    [0.887096, 10.4908]
    >>> print(onoff_interval(0, 0, 10, cl="1sigma", method="profile-likelihood", digits=2))
    [-5.0, 0.50]
    """
    observed = observe(n_on, n_off, scale)
    return observed.interval(ONOFF.procedure(method, cl, alpha, upper_cl), digits, exposure)


def onoff_significance(
    n_on: Number,
    n_off: Number,
    scale: Number | None = None,
    *,
    digits: int = 20,
    alpha: None = None,
) -> Significance:
    """How far n_on lies above the background: the binomial test, Z_Bi and Li & Ma's Eq. 17.

    The arguments are those of `onoff_interval`. `alpha` is refused, with advice to write `scale`.

    >>> onoff_significance(4, 5, 0.2, digits=3)
    <Significance p_value=0.0480 z_exact=1.66 z_likelihood_ratio=1.95>
    """
    return significance("onoff", observe(n_on, n_off, scale if alpha is None else None), digits)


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


def _check_limits(n_on: int, scale: mpq, digits: int, *levels: Level) -> None:
    check_uncertain_limits(n_on, digits, *levels)
    count, most = limits.UNCERTAIN_COUNT[0], limits.SIZE_EXPONENT
    # The posterior can then be so flat that its ends take hundreds of integrals to find.
    if levels and n_on > count and scale > 10**most:
        complaint = f"is past the limit for more than {count} counts; give at most 1e{most}"
        raise input_error("scale", scale, complaint)


def observe(n_on: object, n_off: object, scale: object) -> Observation:
    """Read the inputs."""
    on, off, ratio = (
        read_count("n_on", n_on),
        read_mean("n_off", n_off),
        _read_scale("scale", scale),
    )
    posterior = Uncertain(on, NegativeBinomial((off + 1) * ratio, ratio), mpq(0))
    inputs = {"n_on": mpq(on), "n_off": off, "scale": ratio}
    return Observation(posterior, inputs, check=partial(_check_limits, on, ratio))


class OnOffPosterior(Distribution):
    """The signal given on and off counts, with flat priors on it and on the background.

    The arguments are those of `onoff_significance`.

    >>> float(OnOffPosterior(1, 0, 1).mean(digits=4))
    1.667
    """

    __module__ = "refbelts"
    _observe = observe

    def __init__(
        self, n_on: Numbers, n_off: Numbers, scale: Numbers | None = None, *, alpha: None = None
    ) -> None:
        super().__init__(n_on=n_on, n_off=n_off, scale=scale if alpha is None else None)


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


def _spellings(region: str) -> tuple[str, ...]:
    forms = ("n_{}", "{}", "{}_counts", "counts_{}", "{}_cts", "cts_{}", "{}_events")
    return tuple(form.format(region) for form in forms)


ONOFF = Model(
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
            columns=_spellings("off"),
            unit="events",
        ),
        Input(
            "scale",
            _read_scale,
            "the scale",
            "scales, which astronomers call alpha",
            "A",
            "The on region's size over the off region's, which astronomers call alpha.",
            columns=("scale", "alpha", "area_ratio"),
            explains_absence=True,
        ),
    ),
    interval=onoff_interval,
    posterior=OnOffPosterior,
    offered=(*credible.ANY_POSTERIOR, profile.UNBOUNDED, profile.BOUNDED),
    gives_rates=True,
    help="""An interval for a signal, from counts N_ON and N_OFF in on and off regions.

    \b
    Examples:
      refbelts onoff 8 15 --scale 0.2
      refbelts onoff 1 20 --scale 1 --method profile-likelihood --cl 3sigma
      refbelts onoff 1e9 5e9 --scale 1/5 --digits 50 --json
    """,
    plot_help="Given counts N_ON and N_OFF in on and off regions.",
    case_inputs=("n_on", "n_off", "scale"),
    definition="A count n_on is Poisson with mean theta + b, and a count n_off is Poisson with "
    "mean b/scale, where theta >= 0 and b >= 0 is not known.",
    density="the integral over b of exp(-theta - b - b/scale) (theta + b)^n_on b^n_off",
    draw=_draw,
    significance=onoff_significance,
)
