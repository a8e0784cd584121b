"""A count over a background."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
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
from refbelts._inputs.level import DEFAULT_CL
from refbelts._methods import central, credible, feldman_cousins, profile, roe_woodroofe
from refbelts._models.model import Input, Model
from refbelts._models.sampler import Sampler
from refbelts._numerics.negative_binomial import NegativeBinomial
from refbelts._posteriors.poisson import Poisson
from refbelts._posteriors.uncertain import Uncertain, check_uncertain_limits
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Observation
from refbelts._results.result import Interval
from refbelts._results.significance import Significance, significance

#: The largest counts that keep a fresh case of these methods within about a second.
_MOST_COUNTS = {"roe-woodroofe-1999": 20, "feldman-cousins": 500, "feldman-cousins-raw": 500}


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
    """An interval for the signal θ ≥ 0, given a count n ~ Poisson(θ + background).

    The default is the paper's shortest credible interval (Sec. 4.2, Eqs. 9-11), which astronomers
    know from Kraft, Burrows & Nousek.

    Args:
        n: The count, from 0 to 1e30.
        background: The mean background count, from 0 to 1e30.
        cl: The level: 0.9, "90%", "3sigma" (two-sided, for every method) or "3sigma-one-sided".
        method: A name from docs/methods.md.
        digits: How many significant digits to give. All of them are right.
        alpha: The tail 1 − cl, in place of `cl`.
        upper_cl: For "conservative", the level of the raised upper end; by default 1 − 0.8·alpha.
        exposure: Divides both ends before they are rounded, to give a rate.
        background_error: The standard deviation of a gamma prior on the background.
        efficiency_error: That of a gamma prior, of mean 1, on a factor of θ: 0.1 or "10%".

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


def poisson_significance(n: Number, background: Number, *, digits: int = 20) -> Significance:
    """How far a count n lies above a known background: Pr(count ≥ n), and two numbers of sigmas.

    >>> poisson_significance(10, 3, digits=4)
    <Significance p_value=0.001102 z_exact=3.061 z_likelihood_ratio=3.175>
    """
    return significance("poisson", observe(n, background), digits)


def read_poisson(n: object, background: object) -> Poisson:
    """The posterior for a count over a known background."""
    return Poisson(read_count("n", n), read_mean("background", background))


def _read_efficiency_error(name: str, value: object) -> mpq:
    percent = isinstance(value, str) and value.strip().endswith("%")
    error = read_non_negative(name, str(value).strip()[:-1] if percent else value)
    if (share := error / 100 if percent else error) >= 1:
        remedy = "give a relative error below 1, such as 0.1 or 10%"
        raise input_error(name, value, f"is 100% or more, for which no posterior exists; {remedy}")
    return share


def _read_background_error(name: str, value: object) -> mpq:
    if isinstance(value, str) and value.strip().endswith("%"):
        raise input_error(
            name, value, "is a percentage; give a number of events, as for the background"
        )
    return read_mean(name, value)


def observe(
    n: object, background: object, background_error: object = 0, efficiency_error: object = 0
) -> Observation:
    """Read the inputs. An error is recorded only if it is not 0."""
    known = read_poisson(n, background)
    mean = known.background
    inputs = {"n": mpq(known.n), "background": mean}
    if error := _read_background_error("background_error", background_error):
        if not mean:
            complaint = (
                "is impossible for a background of 0, which cannot be negative; give a positive "
                "background, or use onoff with n_off = 0"
            )
            raise input_error("background_error", background_error, complaint)
        inputs["background_error"] = error
    if share := _read_efficiency_error("efficiency_error", efficiency_error):
        inputs["efficiency_error"] = share
    if not (error or share):
        return Observation(known, inputs)
    posterior = Uncertain(
        known.n, NegativeBinomial(mean, error and error * error / mean), share * share
    )
    return Observation(posterior, inputs, check=partial(check_uncertain_limits, known.n))


class PoissonPosterior(Distribution):
    """The signal given a count n over a known background: p_(θ+b)(n)/P_b(n) (Eq. 9).

    With the errors of `poisson_interval`, the background and the efficiency are integrated out.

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
        n = min(int(sampler.log_uniform(1, 4)), sampler.integer(1, _MOST_COUNTS.get(method, 10**4)))
        return {"n": n, "background": abs(n + sampler.uniform(-6, 3) * isqrt(n))}
    return {"n": sampler.integer(0, 15), "background": background}


def _draw_uncertain(sampler: Sampler, method: str) -> dict[str, Any]:
    observed = _draw(sampler, method)
    error = (
        0
        if sampler.one_in(4)
        else observed["background"] * sampler.log_uniform(-2, 0) * sampler.integer(1, 2)
    )
    share = 0 if error and sampler.one_in(2) else Fraction(sampler.integer(1, 5000), 10**4)
    return {**observed, "background_error": error, "efficiency_error": share}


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
_BACKGROUND_ERROR = Input(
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
_EFFICIENCY_ERROR = Input(
    "efficiency_error",
    _read_efficiency_error,
    "the efficiency's error",
    "the efficiencies' relative errors",
    "D",
    "The relative error of the efficiency, such as 0.1 or 10%.",
    optional=True,
    columns=("efficiency_error", "efficiency_err", "eff_error", "eff_err", "e_eff", "sigma_eff"),
    unit="fraction",
)
_KNOWN = Model(
    name="poisson",
    inputs=(COUNT, BACKGROUND, _BACKGROUND_ERROR, _EFFICIENCY_ERROR),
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
POISSON = replace(_KNOWN, significance=poisson_significance, variant=UNCERTAIN)
