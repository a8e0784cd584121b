"""The families of suites: each model with one set of inputs, in words and with its random draws.

The words are ASCII, so that any program can read them. They are part of the released files.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from refbelts.golden import _draws as draws
from refbelts.golden._sampler import Sampler

_SHORTEST = (
    "[lower, upper] is the shortest interval of posterior probability cl: the set of theta >= 0 "
    "whose density is at least some constant."
)
_RAISED = f"{_SHORTEST} Its upper end is then raised, if need be, to"
#: The methods that take the posterior, each with its definition.
CREDIBLE = {
    "shortest": _SHORTEST,
    "upper": "lower is 0, and upper has posterior probability cl below it.",
    "conservative": f"{_RAISED} the point with posterior probability 0.8 (1 - cl) above it.",
    "equal-tailed": "lower has posterior probability (1 - cl)/2 below it, and upper has as much "
    "above it.",
}
_ORDERING = (
    "An outcome ranks by its {} under theta, divided by its greatest under any theta. theta is "
    "accepted when the outcomes that rank strictly above the observed one have probability less "
    "than cl. [lower, upper] is the closed hull of the accepted theta."
)
_COUNT_ORDERING, _GAUSSIAN_ORDERING = _ORDERING.format("probability"), _ORDERING.format("density")
_UNCLIPPED = "The ends are not clipped at 0, and can be negative."
_PROFILE = (
    "W(theta) is twice the log of the greatest likelihood over the greatest likelihood at theta, "
    "where theta may be negative but no count's mean may. Phi(z) = (1 + cl)/2. [lower, upper] is "
    "the set of theta"
)
_BOUNDED_LIKELIHOOD = {
    "profile-likelihood-bounded": f"{_PROFILE} >= 0 at which W exceeds its least value on "
    "theta >= 0 by at most z^2.",
    "asymptotic-cls": "lower is 0, and CLs(upper) = 1 - cl, by the asymptotic formulae of Cowan, "
    "Cranmer, Gross and Vitells. D is -2 ln L with each background at its best value, as a "
    "function of the signal. q is D less its least value over signals >= 0, or 0 below that best "
    "fit. a^2 is q for the Asimov data, whose main and side counts equal their means at no signal, "
    "with the backgrounds fitted there. CLs = Phi(-t - a)/Phi(-t), where t = sqrt(q) - a if "
    "q <= a^2, and (q - a^2)/(2a) otherwise.",
}
_LIKELIHOOD = {
    "profile-likelihood": f"{_PROFILE} with W(theta) <= z^2. Its ends can be negative.",
    **_BOUNDED_LIKELIHOOD,
}
_POISSON_METHODS = {
    **{name: CREDIBLE[name] for name in ("shortest", "upper", "conservative")},
    "feldman-cousins": f"{_COUNT_ORDERING} Its upper end is then raised to the supremum of such "
    "upper ends over all backgrounds of b or more, as in the tables of Feldman and Cousins (1998).",
    "feldman-cousins-raw": _COUNT_ORDERING,
    "roe-woodroofe-1999": "The probability of an outcome is that of the total count, given that at "
    f"most n events are background. {_COUNT_ORDERING}",
    "central": "At theta = lower the probability of n or more is (1 - cl)/2, and at theta = upper "
    f"so is that of n or fewer. For n = 0, lower is -b. {_UNCLIPPED}",
    "equal-tailed": CREDIBLE["equal-tailed"],
    **_LIKELIHOOD,
}
# feldman-cousins-raw has no suite here, since it equals feldman-cousins.
_GAUSSIAN_METHODS = {
    "shortest": _SHORTEST,
    "upper": CREDIBLE["upper"],
    "conservative": f"{_RAISED} x + z, where Phi(z) = (1 + cl)/2.",
    "feldman-cousins": _GAUSSIAN_ORDERING,
    "roe-woodroofe-1999": "An outcome y has density phi(y - theta)/Phi(x) on y <= theta + x. "
    f"{_GAUSSIAN_ORDERING}",
    "central": f"lower = x - z and upper = x + z, where Phi(z) = (1 + cl)/2. {_UNCLIPPED}",
    "equal-tailed": CREDIBLE["equal-tailed"],
}


@dataclass(frozen=True)
class Family:
    """A model with one set of inputs. Its name starts the names of its suites."""

    name: str
    #: The name of the model, whose public functions compute the cases.
    model: str
    #: The inputs that describe the data, the observation first.
    inputs: tuple[str, ...]
    #: The interval methods that have a suite, each with its definition.
    methods: Mapping[str, str]
    definition: str
    #: What the posterior density is proportional to. It is empty if no method has a prior.
    density: str
    #: Draws the inputs of a random case for a method, or for the posterior if that is "".
    draw: Callable[[Sampler, str], dict[str, Any]]
    #: Which it has of "significance", "detection_limit", "cls" and "binned_significance".
    questions: tuple[str, ...] = ()


_ONE_COUNT = ("significance", "detection_limit")
_BINS = ("cls", "binned_significance")
_FAMILIES = (
    Family(
        "poisson",
        "poisson",
        ("n", "background"),
        _POISSON_METHODS,
        "A count n is Poisson with mean theta + b, where b = background is known and theta >= 0.",
        "exp(-theta) (theta + b)^n",
        draws.poisson,
        _ONE_COUNT,
    ),
    Family(
        "gaussian",
        "gaussian",
        ("x",),
        _GAUSSIAN_METHODS,
        "A measurement x is normal with mean theta >= 0 and variance 1. phi and Phi are the "
        "standard normal density and distribution function.",
        "phi(x - theta)",
        draws.gaussian,
    ),
    Family(
        "events",
        "events",
        ("ratios", "background"),
        CREDIBLE,
        "The number of events is Poisson with mean theta + b, where b = background is known and "
        "theta >= 0. Each event has a ratio r of its normalised signal density to its normalised "
        "background density.",
        "exp(-theta) times the product over the events of (b + theta r)",
        draws.events,
    ),
    Family(
        "onoff",
        "onoff",
        ("n_on", "n_off", "scale"),
        CREDIBLE | _LIKELIHOOD,
        "A count n_on is Poisson with mean theta + b, and a count n_off is Poisson with mean "
        "b/scale, where theta >= 0 and b >= 0 is not known.",
        "the integral over b of exp(-theta - b - b/scale) (theta + b)^n_on b^n_off",
        draws.onoff,
        _ONE_COUNT,
    ),
    Family(
        "binned",
        "binned",
        ("counts", "backgrounds", "signals"),
        CREDIBLE | _BOUNDED_LIKELIHOOD,
        "Each bin's count n is Poisson with mean theta s + b, independently, where s is its entry "
        "of signals, b its entry of backgrounds, and theta >= 0 is the signal strength mu.",
        "the product over the bins of exp(-theta s) (theta s + b)^n",
        draws.binned,
        _BINS,
    ),
    Family(
        "uncertain",
        "poisson",
        ("n", "background", "background_error", "efficiency_error"),
        CREDIBLE,
        "A count n is Poisson with mean e theta + b, where theta >= 0. b has a gamma prior of mean "
        "background and standard deviation background_error. e has a gamma prior of mean 1 and "
        "standard deviation efficiency_error. An error of 0 means that the value is known.",
        "the mean of exp(-e theta - b) (e theta + b)^n over those priors",
        draws.uncertain,
    ),
    Family(
        "background-error",
        "poisson",
        ("n", "background", "background_error"),
        _LIKELIHOOD,
        "A count n is Poisson with mean theta + b, where theta >= 0 and b >= 0 is not known. A "
        "side count n_off = (background/background_error)^2 is Poisson with mean b/scale, where "
        "scale = background_error^2/background.",
        "",
        draws.background_error,
        _ONE_COUNT,
    ),
    Family(
        "onoff-efficiency",
        "onoff",
        ("n_on", "n_off", "scale", "efficiency_error"),
        CREDIBLE,
        "A count n_on is Poisson with mean e theta + b, and a count n_off is Poisson with mean "
        "b/scale, where theta >= 0 and b >= 0 is not known. e has a gamma prior of mean 1 and "
        "standard deviation efficiency_error.",
        "the mean over the prior of e of the integral over b of "
        "exp(-e theta - b - b/scale) (e theta + b)^n_on b^n_off",
        draws.onoff_efficiency,
    ),
    Family(
        "binned-uncertain",
        "binned",
        ("counts", "backgrounds", "signals", "background_errors"),
        CREDIBLE | _BOUNDED_LIKELIHOOD,
        "Each bin's count n is Poisson with mean theta s + b, independently, where s is its entry "
        "of signals and theta >= 0 is the signal strength mu. Let B and E be its entries of "
        "backgrounds and background_errors. If E is 0, b = B. Otherwise a posterior gives b a "
        "gamma prior of mean B and standard deviation E, and a likelihood has a side count (B/E)^2 "
        "that is Poisson with mean b B/E^2.",
        "the product over the bins of the mean of exp(-theta s - b) (theta s + b)^n over the prior "
        "of b",
        draws.binned_uncertain,
        _BINS,
    ),
    Family(
        "binned-efficiency",
        "binned",
        ("counts", "backgrounds", "signals", "background_errors", "efficiency_error"),
        CREDIBLE,
        "Each bin's count n is Poisson with mean e theta s + b, independently, where s is its "
        "entry of signals and theta >= 0 is the signal strength mu. Each b has a gamma prior whose "
        "mean and standard deviation are its entries of backgrounds and background_errors; an "
        "error of 0 means that b is known. All bins share e, which has a gamma prior of mean 1 and "
        "standard deviation efficiency_error.",
        "the mean over those priors of the product over the bins of exp(-e theta s - b) "
        "(e theta s + b)^n",
        draws.binned_efficiency,
    ),
)
FAMILIES = {family.name: family for family in _FAMILIES}
