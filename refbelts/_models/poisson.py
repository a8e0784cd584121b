"""A count over a background."""

from math import isqrt
from typing import Any

from gmpy2 import mpq

from refbelts._methods import central, credible, feldman_cousins, roe_woodroofe
from refbelts._models.dice import Dice
from refbelts._models.model import Input, Model
from refbelts._numerics.exact import Number, read_count, read_mean
from refbelts._numerics.level import DEFAULT_CL
from refbelts._posteriors.poisson import Poisson
from refbelts._results.distribution import Distribution
from refbelts._results.observation import Observation
from refbelts._results.result import Interval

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
    observed = observe(n, background)
    return observed.interval(POISSON.procedure(method, cl, alpha, upper_cl), digits, exposure)


def read_poisson(n: object, background: object) -> Poisson:
    """The posterior for a count over a known background."""
    return Poisson(read_count("n", n), read_mean("background", background))


def observe(n: object, background: object) -> Observation:
    """Read the inputs."""
    known = read_poisson(n, background)
    return Observation(known, {"n": mpq(known.n), "background": known.background})


class PoissonPosterior(Distribution):
    """The signal given a count n over a known background: p_(θ+b)(n)/P_b(n) (Eq. 9).

    >>> posterior = PoissonPosterior(10, 3)
    >>> float(posterior.mode()), float(posterior.sf(100, digits=5))
    (7.0, 7.5905e-32)
    """

    __module__ = "refbelts"
    _observe = observe

    def __init__(self, n: Number, background: Number = 0) -> None:
        super().__init__(n=n, background=background)


def _draw(dice: Dice, method: str) -> dict[str, Any]:
    background = dice.background()
    if dice.one_in(4):
        n = min(int(dice.decades(1, 4)), dice.whole(1, _MOST_COUNTS.get(method, 10**4)))
        return {"n": n, "background": abs(n + dice.between(-6, 3) * isqrt(n))}
    return {"n": dice.whole(0, 15), "background": background}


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
    "The known mean background.",
    default="0",
    columns=(*BACKGROUND_NAMES, "n_bkg", "expected_background", "BGInSrc"),
    unit="events",
)
POISSON = Model(
    name="poisson",
    inputs=(COUNT, BACKGROUND),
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
    ),
    gives_rates=True,
    help="""An interval for a signal, from a count N over background.

    \b
    Examples:
      refbelts poisson 0 -b 2.88
      refbelts poisson 0 -b 2.88 --method all
      refbelts poisson 10 -b 3 --cl 3sigma --digits 50
      refbelts poisson 1e18 -b 999999997e9 --json
    """,
    plot_help="Given a count N.",
    case_inputs=("n", "background"),
    definition="A count n is Poisson with mean theta + b, where b = background is known and "
    "theta >= 0.",
    density="exp(-theta) (theta + b)^n",
    draw=_draw,
)
