"""A count over a background."""

from dataclasses import replace
from fractions import Fraction
from math import isqrt
from typing import Any

from gmpy2 import mpq

from refbelts._inputs.exact import (
    Number,
    Numbers,
    input_error,
    read_count,
    read_mean,
    read_non_negative,
)
from refbelts._inputs.level import DEFAULT_CL, read_level
from refbelts._methods import central, credible, feldman_cousins, profile, roe_woodroofe
from refbelts._methods.asymptotic_cls import ASYMPTOTIC_CLS
from refbelts._models.model import Input, Model
from refbelts._models.sampler import Sampler
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.experiment import Experiment
from refbelts._posteriors.poisson import Poisson
from refbelts._results.detection import DetectionLimit, detection_limit
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Observation, Setup
from refbelts._results.result import Interval
from refbelts._results.sensitivity import Sensitivity, sensitivity
from refbelts._results.significance import Significance, significance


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
    background_error: Number = 0,
    efficiency_error: Number = 0,
) -> Interval:
    """Compute an interval for the signal θ ≥ 0, from a count n ~ Poisson(θ + background).

    The default is the paper's shortest credible interval (Sec. 4.2, Eqs. 9-11), which astronomers
    know from Kraft, Burrows & Nousek. A number may be text, an int, a float, a Decimal or a
    Fraction, and a float means the decimal that it prints as.

    Parameters
    ----------
    n : int
        The count, from 0 to 1e30.
    background : number, default 0
        The mean background count, from 0 to 1e30.
    cl : number or str, default 0.9
        The level: 0.9, "90%", "3sigma" (two-sided, for every method) or "3sigma-one-sided".
    method : str, default "shortest"
        "shortest", "upper", "conservative", "equal-tailed", "feldman-cousins",
        "feldman-cousins-raw", "roe-woodroofe-1999", "central", "profile-likelihood",
        "profile-likelihood-bounded" or "asymptotic-cls".
    digits : int, default 20
        How many significant digits to give. All of them are right.
    alpha : number or str, optional
        The tail 1 − cl, in place of `cl`.
    upper_cl : number or str, optional
        For "conservative", the level of the raised upper end. The default is 1 − 0.8·alpha.
    exposure : number, default 1
        Divides both ends before they are rounded, to give a rate.
    background_error : number, default 0
        The standard deviation σ of the background, in events. A credible method gives the
        background a gamma prior. The others take b ± σ for a count of (b/σ)² in a side region.
    efficiency_error : number or str, default 0
        Relative uncertainty of the signal efficiency, such as 0.1 or "10%". Only the credible
        methods take it, with a gamma prior.

    Returns
    -------
    Interval
        It unpacks as `lower, upper`.

    Raises
    ------
    InputError
        If an argument is malformed, outside its domain or past a documented limit.
    PrecisionError
        If an end lies so near a rounding boundary that its last digit cannot be decided.

    References
    ----------
    B. P. Roe and M. B. Woodroofe, "Setting Confidence Belts", arXiv:hep-ex/0007048.

    Examples
    --------
    >>> print(poisson_interval(0, 2.88))
    [0, 2.3025850929940456840]
    >>> print(poisson_interval(10, 3, cl="3sigma", digits=5, exposure=1000))
    [0.00025524, 0.019657]
    >>> print(poisson_interval(10, 3, background_error=0.5, efficiency_error="10%", digits=5))
    [2.4882, 13.658]
    """
    observed = observe(n, background, background_error, efficiency_error)
    procedure = POISSON.procedure_for(observed.inputs, method, cl, alpha, upper_cl)
    return observed.interval(procedure, digits, exposure)


def poisson_significance(
    n: Number, background: Number, *, digits: int = 20, background_error: Number = 0
) -> Significance:
    """Compute how far a count lies above the background: its p-value, and two significances.

    Parameters
    ----------
    n, background : number
        As for `poisson_interval`.
    digits : optional
        As for `poisson_interval`.
    background_error : number, default 0
        The standard deviation σ of the background. b ± σ stands for a count of (b/σ)² in a side
        region, with the scale σ²/b, as in ROOT's `BinomialObsZ`.

    Returns
    -------
    Significance
        `p_value`, `z_exact` and `z_likelihood_ratio`.

    Examples
    --------
    >>> poisson_significance(10, 3, digits=4)
    <Significance p_value=0.001102 z_exact=3.061 z_likelihood_ratio=3.175>
    >>> print(poisson_significance(9, 3, background_error=0.9, digits=6).z_exact)
    2.15600
    """
    return significance("poisson", observe(n, background, background_error), digits)


def poisson_sensitivity(
    background: Number,
    *,
    cl: Number = DEFAULT_CL,
    method: str = "shortest",
    digits: int = 20,
    alpha: Number | None = None,
    upper_cl: Number | None = None,
    exposure: Number = 1,
    background_error: Number = 0,
    efficiency_error: Number = 0,
) -> Sensitivity:
    """Compute the expected limit: the median, bands and mean of the upper end with no signal.

    The count is Poisson, or negative binomial if the background has an error. The q quantile is the
    least limit that the upper end stays at or below with a probability of q or more.

    Parameters
    ----------
    background : number
        As for `poisson_interval`.
    cl, method, digits, alpha, upper_cl, exposure, background_error, efficiency_error : optional
        As for `poisson_interval`.

    Returns
    -------
    Sensitivity
        `median`, `one_sigma`, `two_sigma` and `mean`. The mean needs an interval for every likely
        count, and is None past its own limit.

    Examples
    --------
    >>> poisson_sensitivity(3, method="feldman-cousins", digits=3)
    <Sensitivity mean=4.42 median=4.42 feldman-cousins>
    >>> poisson_sensitivity(300_000, background_error=3000, method="upper", digits=5)
    <Sensitivity median=4990.3 upper>
    """
    setup = read_setup(background, background_error, efficiency_error)
    procedure = POISSON.procedure_for(setup.inputs, method, cl, alpha, upper_cl)
    return sensitivity(setup, procedure, digits, exposure)


def poisson_detection_limit(
    background: Number,
    *,
    background_error: Number = 0,
    power: Number = "0.5",
    cl: Number = DEFAULT_CL,
    digits: int = 20,
    alpha: Number | None = None,
    exposure: Number = 1,
) -> DetectionLimit:
    """Compute the count that would be a detection, and the signal that would give one.

    Parameters
    ----------
    background : number
        As for `poisson_significance`.
    background_error : optional
        As for `poisson_significance`.
    power : number or str, default 0.5
        The probability with which the signal must be detected.
    cl : number or str, default 0.9
        A count is a detection if its p-value is at most 1 − cl. For a discovery at 5σ, give
        "5sigma-one-sided".
    digits, alpha, exposure : optional
        As for `poisson_interval`. The exposure divides only the limit.

    Returns
    -------
    DetectionLimit
        `threshold` and `limit`.

    References
    ----------
    V. L. Kashyap et al., ApJ 719, 900 (2010).

    Examples
    --------
    >>> poisson_detection_limit(3, background_error=0.9, cl=0.99, power=0.9, digits=6)
    <DetectionLimit threshold=10 limit=11.0889>
    """
    setup = read_setup(background, background_error)
    return detection_limit("poisson", setup, read_level(cl, alpha), power, digits, exposure)


def read_poisson(n: object, background: object) -> Poisson:
    """The posterior for a count over a known background."""
    return Poisson(read_count("n", n), read_mean("background", background))


def _read_efficiency_error(name: str, value: object) -> mpq:
    percent = isinstance(value, str) and value.strip().endswith("%")
    error = read_non_negative(name, str(value).strip()[:-1] if percent else value)
    if (fraction := error / 100 if percent else error) >= 1:
        remedy = "give a relative error below 1, such as 0.1 or 10%"
        raise input_error(name, value, f"is 100% or more, for which no posterior exists; {remedy}")
    return fraction


def _read_background_error(name: str, value: object) -> mpq:
    if isinstance(value, str) and value.strip().endswith("%"):
        raise input_error(
            name, value, "is a percentage; give a number of events, as for the background"
        )
    return read_mean(name, value)


def read_setup(
    background: object, background_error: object = 0, efficiency_error: object = 0
) -> Setup:
    """Read all the inputs but the count. An error is recorded only if it is not 0."""
    mean, scale = read_mean("background", background), mpq(0)
    inputs = {"background": mean}
    if error := _read_background_error("background_error", background_error):
        if not mean:
            complaint = (
                "is impossible for a background of 0, which cannot be negative; give a positive "
                "background, or use onoff with n_off = 0"
            )
            raise input_error("background_error", background_error, complaint)
        inputs["background_error"], scale = error, error * error / mean
    if relative := _read_efficiency_error("efficiency_error", efficiency_error):
        inputs["efficiency_error"] = relative
    return Setup(Experiment(NegativeBinomial(mean, scale), mean, relative * relative), inputs)


def observe(
    n: object, background: object, background_error: object = 0, efficiency_error: object = 0
) -> Observation:
    """Read the inputs."""
    count = read_count("n", n)
    return read_setup(background, background_error, efficiency_error).observe("n", count)


class PoissonPosterior(Distribution):
    """The posterior of the signal given a count over background: p_(θ+b)(n)/P_b(n) (Eq. 9).

    Parameters
    ----------
    n, background, background_error, efficiency_error : number or array_like
        As for `poisson_interval`. An uncertain background or efficiency is integrated out.

    Examples
    --------
    >>> posterior = PoissonPosterior(10, 3)
    >>> float(posterior.mode()), float(posterior.sf(100, digits=5))
    (7.0, 7.5905e-32)
    """

    __module__ = "refbelts"
    _observe = observe

    def __init__(
        self,
        n: Numbers,
        background: Numbers = 0,
        *,
        background_error: Numbers = 0,
        efficiency_error: Numbers = 0,
    ) -> None:
        errors = {"background_error": background_error, "efficiency_error": efficiency_error}
        super().__init__(n=n, background=background, **errors)


def _draw(sampler: Sampler, method: str) -> dict[str, Any]:
    background = sampler.background()
    if sampler.one_in(4):
        most = (POISSON.methods[method] if method else credible.SHORTEST).max_random_n
        n = min(int(sampler.log_uniform(1, 4)), sampler.integer(1, most))
        return {"n": n, "background": abs(n + sampler.uniform(-6, 3) * isqrt(n))}
    return {"n": sampler.integer(0, 15), "background": background}


def _draw_uncertain(sampler: Sampler, method: str) -> dict[str, Any]:
    observed = _draw(sampler, method)
    error = relative = Fraction(0)
    if not sampler.one_in(4):
        error = observed["background"] * sampler.log_uniform(-2, 0) * sampler.integer(1, 2)
    if not (error and sampler.one_in(2)):
        relative = sampler.efficiency_error()
    return {**observed, "background_error": error, "efficiency_error": relative}


def _draw_background_error(sampler: Sampler, method: str) -> dict[str, Any]:
    observed = _draw(sampler, method)
    background = observed["background"] or Fraction(1, 10)
    error = background * sampler.log_uniform(-3, 0) * sampler.integer(1, 2)
    return {**observed, "background": background, "background_error": error}


COUNT = Input(
    "n",
    read_count,
    "the count",
    "counts",
    columns=("n", "count", "counts", "cts", "n_obs", "observed", "observed_counts", "CtsInSrc"),
    unit="events",
)
BACKGROUND_NAMES = ("background", "b", "bg", "bkg", "bkgd")
BACKGROUND = Input(
    "background",
    read_mean,
    "the background",
    "mean backgrounds",
    "B",
    "The mean background.",
    default="0",
    columns=(*BACKGROUND_NAMES, "n_bkg", "expected_background", "BGInSrc"),
    unit="events",
    scaled=True,
)
BACKGROUND_ERROR = Input(
    "background_error",
    _read_background_error,
    "the background's error",
    "the backgrounds' standard deviations",
    "S",
    "The standard deviation of the background, in events.",
    optional=True,
    columns=tuple(
        form.format(name)
        for name in BACKGROUND_NAMES
        for form in ("{}_error", "{}_err", "{}_unc", "{}_uncertainty", "e_{}", "sigma_{}")
    ),
    unit="events",
    scaled=True,
)
EFFICIENCY_ERROR = Input(
    "efficiency_error",
    _read_efficiency_error,
    "the efficiency's error",
    "the efficiencies' relative errors",
    "D",
    "The relative uncertainty of the signal efficiency, such as 0.1 or 10%.",
    optional=True,
    columns=("efficiency_error", "efficiency_err", "eff_error", "eff_err", "e_eff", "sigma_eff"),
    unit="fraction",
)
_KNOWN = Model(
    name="poisson",
    inputs=(COUNT, BACKGROUND, BACKGROUND_ERROR, EFFICIENCY_ERROR),
    interval=poisson_interval,
    posterior=PoissonPosterior,
    offered=(
        credible.SHORTEST,
        credible.UPPER,
        credible.CONSERVATIVE,
        feldman_cousins.PUBLISHED,
        feldman_cousins.RAW,
        roe_woodroofe.CONDITIONAL,
        central.CENTRAL,
        credible.EQUAL_TAILED,
        profile.UNBOUNDED,
        profile.BOUNDED,
        ASYMPTOTIC_CLS,
    ),
    gives_rates=True,
    help="""An interval for a signal, from a count N over background.

    \b
    Examples:
      refbelts poisson 0 -b 2.88
      refbelts poisson 0 -b 2.88 --method all
      refbelts poisson 10 -b 3 --cl 3sigma --digits 50
      refbelts poisson 10 -b 3 --background-error 0.5 --efficiency-error 10%
      refbelts poisson 1e18 -b 999999997e9 --json
    """,
    plot_help="Given a count N.",
    case_inputs=("n", "background"),
    definition="A count n is Poisson with mean theta + b, where b = background is known and "
    "theta >= 0.",
    density="exp(-theta) (theta + b)^n",
    draw=_draw,
    method_help="Kraft-Burrows-Nousek is shortest. The exact CLs limit is upper if the efficiency "
    "is known, and asymptotic-cls is the approximation that pyhf computes.",
    accepted_set="poisson_accepted_set",
    setup=read_setup,
    sensitivity=poisson_sensitivity,
)
UNCERTAIN = replace(
    _KNOWN,
    name="uncertain",
    offered=credible.ANY_POSTERIOR,
    case_inputs=("n", "background", "background_error", "efficiency_error"),
    definition="A count n is Poisson with mean e theta + b, where theta >= 0. b has a gamma prior "
    "of mean background and standard deviation background_error. e has a gamma prior of mean 1 and "
    "standard deviation efficiency_error. An error of 0 means that the value is known.",
    density="the mean of exp(-e theta - b) (e theta + b)^n over those priors",
    draw=_draw_uncertain,
)
_FROM_THE_P_VALUE: dict[str, Any] = {
    "significance": poisson_significance,
    "detection_limit": poisson_detection_limit,
}
_SIDE_COUNT = replace(
    _KNOWN,
    name="background-error",
    offered=(profile.UNBOUNDED, profile.BOUNDED, ASYMPTOTIC_CLS),
    case_inputs=("n", "background", "background_error"),
    definition="A count n is Poisson with mean theta + b, where theta >= 0 and b >= 0 is not "
    "known. A side count n_off = (background/background_error)^2 is Poisson with mean b/scale, "
    "where scale = background_error^2/background.",
    density="",
    draw=_draw_background_error,
    **_FROM_THE_P_VALUE,
)
POISSON = replace(_KNOWN, variants=(UNCERTAIN, _SIDE_COUNT), **_FROM_THE_P_VALUE)
