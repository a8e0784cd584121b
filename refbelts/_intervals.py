"""The three interval functions."""

from collections.abc import Iterable

from gmpy2 import mpq

from refbelts._methods.table import Procedure, read_procedure
from refbelts._numerics.exact import (
    Number,
    check_size,
    read_count,
    read_digits,
    read_mean,
    read_positive,
    read_ratios,
    read_real,
    to_text,
)
from refbelts._numerics.level import DEFAULT_CL
from refbelts._numerics.precision import round_all
from refbelts._posteriors.base import Posterior
from refbelts._posteriors.events import check_event_limits, event_posterior
from refbelts._posteriors.gaussian import Gaussian
from refbelts._posteriors.poisson import Poisson
from refbelts._result import Inputs, Interval, optional_inputs


def poisson_interval(
    n: Number,
    background: Number = 0,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
) -> Interval:
    """An interval for the signal θ ≥ 0, given a count n ~ Poisson(θ + background).

    The default is the paper's shortest credible interval (Sec. 4.2, Eqs. 9-11), which astronomers
    know from Kraft, Burrows & Nousek.

    Args:
        n: The count, from 0 to 1e30.
        background: The known mean background count, from 0 to 1e30.
        cl: The level: 0.9, "90%" or "3sigma" (two-sided, for every method).
        method: A name from docs/methods.md.
        digits: How many significant digits to give. All of them are right.
        alpha: The tail 1 − cl, in place of `cl`.
        upper_cl: For "conservative", the level of the raised upper end; by default 1 − 0.8·alpha.
        exposure: Divides both ends before they are rounded, to give a rate.

    >>> print(poisson_interval(0, 2.88))
    [0, 2.3025850929940456840]
    >>> print(poisson_interval(10, 3, cl="3sigma", digits=5, exposure=1000))
    [0.00025524, 0.019657]
    """
    posterior, digits = read_poisson(n, background), read_digits(digits)
    procedure = read_procedure("poisson", method, cl, alpha, upper_cl)
    procedure.check_count(posterior.n, digits)
    time = read_positive("exposure", exposure)
    inputs = (("n", str(posterior.n)), ("background", to_text(posterior.background)))
    return _interval(
        procedure, posterior, digits, 1 / time, inputs + optional_inputs(procedure, time)
    )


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
    """An interval for the mean θ ≥ 0, given a measurement x ~ Normal(θ, sigma²).

    The default is the paper's shortest credible interval (Sec. 4.1, Eqs. 2-6). x may be negative,
    and |x|/sigma may reach 1e30. The default `upper_cl` is 1 − alpha/2; the other arguments are
    those of `poisson_interval`.

    >>> print(gaussian_interval(-1.5, digits=10))
    [0, 0.9739874174]
    """
    posterior, scale = read_gaussian(x, sigma)
    procedure = read_procedure("gaussian", method, cl, alpha, upper_cl)
    inputs = (("x", to_text(posterior.x * scale)), ("sigma", to_text(scale)))
    return _interval(
        procedure, posterior, read_digits(digits), scale, inputs + optional_inputs(procedure)
    )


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
    """An interval for the signal θ ≥ 0, given events that are partly told from background.

    Each event gives one ratio r = g(x)/h(x) ≥ 0 of its signal density to its background density,
    both normalised (Sec. 6, Eqs. 13-20). There may be up to a million events, or none. The other
    arguments are those of `poisson_interval`.

    >>> print(event_interval([0.2, 5, 11, 0.7], 3, digits=10))
    [0.2021185862, 6.078922102]
    """
    procedure = read_procedure("events", method, cl, alpha, upper_cl)
    mean, digits = read_mean("background", background), read_digits(digits)
    time = read_positive("exposure", exposure)
    exact = read_ratios("ratios", ratios)
    check_event_limits(len(exact), digits, *procedure.given_levels)
    inputs: Inputs = (
        ("ratios", tuple(exact)),
        ("background", to_text(mean)),
        *optional_inputs(procedure, time),
    )
    return _interval(procedure, event_posterior(exact, mean), digits, 1 / time, inputs)


def read_gaussian(x: object, sigma: object) -> tuple[Gaussian, mpq]:
    """The posterior in units of sigma, and sigma."""
    value, scale = read_real("x", x), read_positive("sigma", sigma)
    return Gaussian(check_size("x/sigma", value / scale)), scale


def read_poisson(n: object, background: object) -> Poisson:
    """The posterior for a count."""
    return Poisson(read_count("n", n), read_mean("background", background))


def _interval(
    procedure: Procedure, posterior: Posterior, digits: int, scale: mpq, inputs: Inputs
) -> Interval:
    lower, upper = round_all(lambda bits: procedure.ends(posterior, bits), digits, scale)
    level = str(procedure.level)
    return Interval(procedure.model, procedure.method, level, digits, inputs, (lower, upper))
