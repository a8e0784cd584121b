"""The definitions that the files carry. They are ASCII, so that any program can read them."""

MODELS = {
    "poisson": "A count n is Poisson with mean theta + b, where b = background is known and "
    "theta >= 0.",
    "gaussian": "A measurement x is normal with mean theta >= 0 and variance 1. phi and Phi are "
    "the standard normal density and distribution function.",
    "events": "The number of events is Poisson with mean theta + b, where b = background is known "
    "and theta >= 0. Each event has a ratio r of its normalised signal density to its normalised "
    "background density.",
}

POSTERIORS = {
    model: f"The posterior density on theta >= 0 is proportional to {density}."
    for model, density in {
        "poisson": "exp(-theta) (theta + b)^n",
        "gaussian": "phi(x - theta)",
        "events": "exp(-theta) times the product over the events of (b + theta r)",
    }.items()
}

_SHORTEST = (
    "[lower, upper] is the shortest interval of posterior probability cl: the set of theta >= 0 "
    "whose density is at least some constant."
)
_UPPER = "lower is 0, and upper has posterior probability cl below it."
_RAISED = "Its upper end is then raised, if need be, to "
_QUANTILE = "the point with posterior probability 0.8 (1 - cl) above it."
_HULL = (
    " theta is accepted when the outcomes that rank strictly above the observed one have "
    "probability less than cl. [lower, upper] is the closed hull of the accepted theta."
)
_RATIO = "An outcome ranks by its probability under theta, divided by its greatest under any theta."
_DENSITY_RATIO = _RATIO.replace("probability", "density")

CREDIBLE = {
    (model, method): f"{POSTERIORS[model]} {text}"
    for model in MODELS
    for method, text in {
        "shortest": _SHORTEST,
        "upper": _UPPER,
        "conservative": f"{_SHORTEST} {_RAISED}"
        + ("x + z, where Phi(z) = (1 + cl)/2." if model == "gaussian" else _QUANTILE),
    }.items()
}

METHODS = CREDIBLE | {
    ("poisson", "feldman-cousins"): f"{_RATIO}{_HULL} Its upper end is then raised to the "
    "supremum of such upper ends over all backgrounds of b or more, as in the tables of Feldman "
    "and Cousins (1998).",
    ("poisson", "feldman-cousins-raw"): _RATIO + _HULL,
    ("poisson", "roe-woodroofe-1999"): "The probability of an outcome is that of the total count, "
    f"given that at most n events are background. {_RATIO}{_HULL}",
    ("poisson", "central"): "At theta = lower the probability of n or more is (1 - cl)/2, and at "
    "theta = upper so is that of n or fewer. For n = 0, lower is -b. The ends are not clipped at "
    "0, and can be negative.",
    ("gaussian", "feldman-cousins"): _DENSITY_RATIO + _HULL,
    ("gaussian", "roe-woodroofe-1999"): "An outcome y has density phi(y - theta)/Phi(x) on "
    f"y <= theta + x. {_DENSITY_RATIO}{_HULL}",
    ("gaussian", "central"): "lower = x - z and upper = x + z, where Phi(z) = (1 + cl)/2. The "
    "ends are not clipped at 0, and can be negative.",
}

DISTRIBUTION = (
    "pdf is the normalised density at theta, cdf the probability below theta, and sf that above."
)
COVERAGE = (
    "coverage is the probability, when the signal is theta, that the closed interval of the suite "
    "{} holds theta."
)
GAMMA_TAILS = (
    "The regularised incomplete gamma functions, for a > 0 and x >= 0: p is the integral of "
    "t^(a - 1) exp(-t) / Gamma(a) from 0 to x, and q is that from x to infinity."
)
NORMAL_PPF = "The standard normal distribution has probability p below x, for 0 < p < 1."
C_NM = (
    "value is the mean, over all ways to choose m of the n ratios, of their product: the "
    "elementary symmetric polynomial of degree m, divided by binomial(n, m). It is 1 for m = 0."
)
