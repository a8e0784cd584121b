"""A count over a background."""

from gmpy2 import mpq

from refbelts._base.moved import set_module
from refbelts._data.counts import Bin, Counts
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
from refbelts._models.model import NOT_SEEN, Input, Model
from refbelts._results.detection import DetectionLimit, detection_limit
from refbelts._results.distribution import Distribution
from refbelts._results.interval import Interval, interval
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
    data = read_poisson(n, background, background_error, efficiency_error)
    procedure = POISSON.procedure_for(data.inputs, method, cl, alpha, upper_cl)
    return interval(data, procedure, digits, exposure)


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
        region, with the scale σ²/b, as in ROOT's `BinomialObsZ`, which takes σ/b.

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
    return significance("poisson", read_poisson(n, background, background_error), digits)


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
    data = read_poisson(NOT_SEEN, background, background_error, efficiency_error)
    procedure = POISSON.procedure_for(data.inputs, method, cl, alpha, upper_cl)
    return sensitivity(data, procedure, digits, exposure)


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
    data = read_poisson(NOT_SEEN, background, background_error)
    return detection_limit("poisson", data, read_level(cl, alpha), power, digits, exposure)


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


def read_poisson(
    n: object, background: object = 0, background_error: object = 0, efficiency_error: object = 0
) -> Counts:
    """Read the inputs. An error is recorded only if it is not 0."""
    inputs = {} if n is NOT_SEEN else {"n": mpq(read_count("n", n))}
    inputs["background"] = mean = read_mean("background", background)
    scale = mpq(0)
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
    one = Bin(inputs.get("n", mean), mpq(1), mean, scale)
    return Counts((one,), relative * relative, inputs=inputs)


@set_module("refbelts")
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

    _read_data = read_poisson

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


COUNT = Input("n", read_count, "the count", "counts", unit="events")
BACKGROUND = Input(
    "background",
    read_mean,
    "the background",
    "mean backgrounds",
    "B",
    "The mean background.",
    default="0",
    unit="events",
)
BACKGROUND_ERROR = Input(
    "background_error",
    _read_background_error,
    "the background's error",
    "the backgrounds' standard deviations",
    "S",
    "The standard deviation of the background, in events.",
    optional=True,
    unit="events",
)
EFFICIENCY_ERROR = Input(
    "efficiency_error",
    _read_efficiency_error,
    "the efficiency's error",
    "the efficiencies' relative errors",
    "D",
    "The relative uncertainty of the signal efficiency, such as 0.1 or 10%.",
    optional=True,
    unit="fraction",
)
POISSON = Model(
    name="poisson",
    inputs=(COUNT, BACKGROUND, BACKGROUND_ERROR, EFFICIENCY_ERROR),
    read=read_poisson,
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
    posterior=PoissonPosterior,
    interval=poisson_interval,
    significance=poisson_significance,
    sensitivity=poisson_sensitivity,
    detection_limit=poisson_detection_limit,
)
