"""The codes on the scoreboard, and what their authors say of them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

POINTS, TIMEOUT, PYHF_TIMEOUT = 2000, 10, 30


@dataclass(frozen=True)
class Fault:
    """A fault that is known from elsewhere, and that the golden cases must catch."""

    words: str
    #: From the inputs, the answer and the reference of a failed case, as floats by name.
    shows: Callable[[dict, dict, dict], bool]
    #: If the code raises, the start of the message. The answer is then empty.
    raises: str = ""


@dataclass(frozen=True)
class Peer:
    """One function of another library."""

    name: str
    #: The distribution whose version is given, a library's name in adapters/c_libraries.py, or
    #: None for Python's own library.
    package: str | None
    #: What --python is given: a call, or an adapter where one call is not enough.
    python: str
    suite: str
    #: What it says of its precision and range, and where it departs from the suite on purpose.
    claim: str
    #: A tolerance that suits the claim, as (rtol, atol). None if no figure is claimed.
    own_tolerance: tuple[str, str] | None = None
    #: Where it claims to follow the suite's definition.
    ranges: tuple[str, ...] = ()
    #: Where the sweep stays instead, because the code is too slow elsewhere.
    swept: tuple[str, ...] = ()
    returns: str | None = None
    faults: tuple[Fault, ...] = ()
    #: The points of each sweep.
    points: int = POINTS
    #: The seconds that a case may take.
    timeout: int = TIMEOUT
    plot: str | None = None


_CASH = "gammapy.stats:CashCountsStatistic(float(n), background)"
_WSTAT = "gammapy.stats:WStatCountsStatistic(float(n_on), float(n_off), scale)"
_SIGMAS = "2**0.5 * scipy.special.erfinv(cl)"
_GAMMAPY = (
    "It states no precision and no range. Its `n_sigma` is two-sided and its ends can be negative, "
    "as here."
)
_SQRT_TS = (
    "It states no precision and no range. Its `p_value` comes from the same asymptotic z, on "
    "purpose, so it is not held to the exact test."
)
_ROLKE = (
    "It states no precision. Its source ends a bisection at a relative width of 1e-5, which is "
    "taken as its tolerance. It takes only counts that are 32-bit integers, "
    "and its tau is 1/scale. At n_on = 0 it "
    "extrapolates from one and two counts on purpose, so those cases are left out."
)
_PYHF = (
    "Its model is `uncorrelated_background`, whose Poisson constraint and Asimov data are the "
    "suite's, with the default NumPy backend and SciPy optimiser. It states no precision. Its "
    "search for a limit ends at a relative 1e-4, which is taken as its tolerance."
)
_C = "tools/adapters/c_libraries.py"
_GSL = "An error status, which by default ends the process, is a crash unless it is an underflow."
_BOOST = "It runs at its default policy, which computes in long double and throws on an error."
_R = "These are R's own C functions, from its standalone library."
_JAX = "It runs compiled, on the CPU, with doubles enabled."
_BAND = ("minus_2_sigma", "minus_1_sigma", "median", "plus_1_sigma", "plus_2_sigma")


def _off_by(got: dict, true: dict, *names: str) -> float:
    """The largest relative error among these outputs."""
    return max(abs(got[name] / true[name] - 1) for name in names)


def _largest_relative_error(given: dict) -> float:
    pairs = zip(given["background_errors"], given["backgrounds"], strict=True)
    return max(error / background for error, background in pairs if background)


PEERS = [
    Peer(
        "astropy `poisson_conf_interval`",
        "astropy",
        "astropy.stats:poisson_conf_interval("
        'n, "kraft-burrows-nousek", background=background, confidence_level=cl)',
        "poisson-shortest",
        "It states no precision, and warns of counts above 1000. With SciPy installed, as here, it "
        "uses `quad` and `brentq` at their default tolerances; without, it uses mpmath with a "
        "tolerance of 1e-4.",
        ranges=("n=0:1000",),
        points=1000,
        plot="scoreboard-astropy.png",
    ),
    Peer(
        "pwkit `kbn_conf`",
        "pwkit",
        "pwkit.kbn_conf:kbn_conf(n, background, cl)",
        "poisson-shortest",
        "It states no precision and no range. Its docstring's example has five decimals, which is "
        "taken as its tolerance here, and its least step is 1e-6. It loops for minutes at large "
        "counts "
        "and at the deepest levels, so it is spared the first, and its sweep both.",
        ("0", "1e-5"),
        ("n=0:10000",),
        swept=("n=0:1000", "cl=0.5:0.999999"),
        points=500,
        timeout=2,
    ),
    Peer(
        "ROOT `TFeldmanCousins`",
        "root",
        "tools/adapters/root_fc.py:interval",
        "poisson-feldman-cousins-raw",
        "Its header says that by default it scans the signal from 0 to 50 in steps of 0.005, and "
        "that the user should change these for more range or precision. It runs here at the "
        "defaults, so its tolerance is one step, and counts, backgrounds and ends stay below 50.",
        ("0", "0.005"),
        ("n=0:49", "background=0:49", "upper=:49"),
        points=600,
    ),
    Peer(
        "gammapy Cash `compute_errn`, `compute_errp`",
        "gammapy",
        "tools/adapters/gammapy_counts.py:interval",
        "poisson-profile-likelihood",
        _GAMMAPY,
        faults=(
            Fault(
                "The upward error collapses at large counts",
                lambda given, got, true: (
                    given["n"] >= 1e6 and true["upper"] - got["upper"] > math.sqrt(given["n"]) / 2
                ),
            ),
        ),
    ),
    Peer(
        "gammapy Cash `compute_upper_limit`",
        "gammapy",
        f"{_CASH}.compute_upper_limit({_SIGMAS})",
        "poisson-profile-likelihood",
        _GAMMAPY,
        returns="upper",
        faults=(
            Fault(
                "The background is not subtracted at n = 0",
                lambda given, got, true: (
                    given["n"] == 0
                    and math.isclose(got["upper"] - true["upper"], given["background"])
                ),
            ),
        ),
    ),
    Peer(
        "gammapy WStat `compute_errn`, `compute_errp`",
        "gammapy",
        "tools/adapters/gammapy_counts.py:interval",
        "onoff-profile-likelihood",
        f"{_GAMMAPY} Where its search finds no lower end, it gives n_on as the error. Its "
        "docstring does not say so, and those answers count as wrong.",
    ),
    Peer(
        "gammapy WStat `compute_upper_limit`",
        "gammapy",
        f"{_WSTAT}.compute_upper_limit({_SIGMAS})",
        "onoff-profile-likelihood",
        _GAMMAPY,
        returns="upper",
        faults=(
            Fault(
                "NaN at n_on = 0 and a high level",
                lambda given, got, true: (
                    given["n_on"] == 0 and given["cl"] > 0.99 and math.isnan(got["upper"])
                ),
            ),
        ),
    ),
    Peer(
        "gammapy Cash `sqrt_ts`",
        "gammapy",
        f"{_CASH}.sqrt_ts",
        "poisson-z-likelihood-ratio",
        f"{_SQRT_TS} It also raises a mean below 1e-25 to that value, so those cases are left out.",
        ranges=("background=1e-25:",),
    ),
    Peer(
        "gammapy WStat `sqrt_ts`",
        "gammapy",
        f"{_WSTAT}.sqrt_ts",
        "onoff-z-likelihood-ratio",
        _SQRT_TS,
    ),
    Peer(
        "ROOT `TRolke`, bounded",
        "root",
        "tools/adapters/root_counting.py:bounded_interval",
        "onoff-profile-likelihood-bounded",
        _ROLKE,
        ("1e-5", "0"),
        ("n_on=1:2147483647",),
        faults=(
            Fault(
                "[0, 0] where the lower end is just above 0",
                lambda given, got, true: got["upper"] == 0 < true["lower"] < 0.01,
            ),
        ),
    ),
    Peer(
        "ROOT `TRolke`, unbounded",
        "root",
        "tools/adapters/root_counting.py:unbounded_upper_limit",
        "onoff-profile-likelihood",
        f"{_ROLKE} It also raises a negative lower end to 0, and adds counts until the upper end "
        "is positive. So only the upper end is judged, and only where that is positive.",
        ("1e-5", "0"),
        ("n_on=1:2147483647", "upper=1e-300:"),
        returns="upper",
    ),
    Peer(
        "ROOT `BinomialWithTauObsZ`",
        "root",
        "tools/adapters/root_counting.py:binomial_z",
        "onoff-z-exact",
        "It states no precision and no range. Its tau is 1/scale, and its z is one-sided, as here. "
        "Its second argument is the off count, though its header calls that `bExp`.",
    ),
    Peer(
        "ROOT `BinomialWithTauObsP`",
        "root",
        "tools/adapters/root_counting.py:binomial_p",
        "onoff-p-value",
        "This is the p-value behind `BinomialWithTauObsZ`. It states no precision and no range.",
        faults=(
            Fault(
                "p = 0 for 1 at n_on = 0",
                lambda given, got, true: given["n_on"] == 0 == got["p_value"],
            ),
        ),
    ),
    Peer(
        "pyhf `upper_limit`",
        "pyhf",
        "tools/adapters/pyhf_cls.py:default_limits",
        "binned-uncertain-cls-limits",
        f"{_PYHF} It runs here at its defaults, which bound the signal strength at 10. Version "
        "0.7.6 does not pass `level` on to its search, so every limit is at 95%. The next entry "
        "avoids "
        "both.",
        ("1e-4", "0"),
        faults=(
            Fault(
                "The limit is too high where the background errors are tiny",
                lambda given, got, true: (
                    given["cl"] == 0.95
                    and max(given["counts"]) < 100
                    and _largest_relative_error(given) < 1e-4
                    and got["observed"] > 1.1 * true["observed"]
                ),
            ),
            Fault(
                "`level=0.1` is ignored",
                lambda given, got, true: (
                    given["cl"] == 0.9 and got["observed"] > 1.05 * true["observed"]
                ),
            ),
            Fault(
                "The expected band is wrong near 10^8 counts",
                lambda given, got, true: (
                    1e7 < max(given["counts"]) < 1e9 and _off_by(got, true, *_BAND) > 0.01
                ),
            ),
            Fault(
                "An error in place of a limit, if the band passes its default bound of 10",
                lambda given, got, true: true["observed"] < 10 < true["plus_2_sigma"],
                raises="ValueError: fit initialization",
            ),
        ),
        points=0,
        timeout=PYHF_TIMEOUT,
    ),
    Peer(
        "pyhf `toms748_scan`",
        "pyhf",
        "tools/adapters/pyhf_cls.py:scanned_limits",
        "binned-uncertain-cls-limits",
        f"{_PYHF} This is the search behind `upper_limit`. It is given the level, and a bound on "
        "the signal strength that is well past the limits.",
        ("1e-4", "0"),
        points=0,
        timeout=PYHF_TIMEOUT,
    ),
    Peer(
        "pyhf `hypotest`",
        "pyhf",
        "tools/adapters/pyhf_cls.py:cls_values",
        "binned-uncertain-cls-values",
        f"{_PYHF} The signal strength stays inside its default bound of 10. An absolute error "
        "of 1e-6 is allowed besides, since a smaller CLs decides no limit that is quoted.",
        ("1e-4", "1e-6"),
        ("mu=0:10",),
        points=0,
        timeout=PYHF_TIMEOUT,
    ),
    *(
        Peer(
            f"pyhf `hypotest`, {words} q0",
            "pyhf",
            f"tools/adapters/pyhf_cls.py:{question}",
            f"binned-uncertain-{question.replace('_', '-')}",
            f"{_PYHF} Its fit keeps the signal strength below its default bound of 10. z is "
            "computed from its p-value, and an absolute error of 1e-3 is allowed besides, since "
            "near z = 0 the root magnifies the error of the fit.",
            ("1e-4", "1e-3"),
            points=0,
            timeout=PYHF_TIMEOUT,
        )
        for words, question in (("observed", "significance"), ("expected", "expected_significance"))
    ),
    Peer(
        "SciPy `gammainc`, `gammaincc`",
        "scipy",
        "scipy.special:gammainc(a, x), gammaincc(a, x)",
        "gamma-tails",
        "Its manual states no precision. The Cephes notes in its source give peak relative errors "
        "of up to 1.4e-13 in random trials with a and x at most 100, and no figure beyond.",
        ("1.4e-13", "0"),
        faults=(
            Fault(
                "P is too low from 4.5 standard deviations below a large order",
                lambda given, got, true: given["a"] > 1e7 and 0 < got["p"] < 0.97 * true["p"],
            ),
        ),
    ),
    Peer(
        "SciPy `ndtri`",
        "scipy",
        "scipy.special:ndtri(p)",
        "normal-ppf",
        "Its manual states no precision. The Cephes notes in its source give a peak relative error "
        "of 7.2e-16 in random trials with p from 3e-308 to 1.",
        ("7.2e-16", "0"),
    ),
    Peer(
        "`statistics.NormalDist.inv_cdf`",
        None,
        "statistics:NormalDist().inv_cdf(p)",
        "normal-ppf",
        "Its docstring states no precision, and takes any p between 0 and 1.",
    ),
    Peer("GSL `gsl_sf_gamma_inc_P`, `_Q`", "gsl", f"{_C}:gsl_gamma", "gamma-tails", _GSL),
    Peer("GSL `gsl_cdf_ugaussian_Pinv`", "gsl", f"{_C}:gsl_ppf", "normal-ppf", _GSL),
    Peer("Boost.Math `gamma_p`, `gamma_q`", "boost", f"{_C}:boost_gamma", "gamma-tails", _BOOST),
    Peer("Boost.Math `quantile(normal)`", "boost", f"{_C}:boost_ppf", "normal-ppf", _BOOST),
    Peer("R `pgamma`", "Rmath", f"{_C}:r_gamma", "gamma-tails", _R),
    Peer("R `qnorm`", "Rmath", f"{_C}:r_ppf", "normal-ppf", _R),
    Peer(
        "JAX `gammainc`, `gammaincc`",
        "jax",
        "tools/adapters/jax_special.py:gamma",
        "gamma-tails",
        _JAX,
    ),
    Peer("JAX `ndtri`", "jax", "tools/adapters/jax_special.py:ppf", "normal-ppf", _JAX),
]
