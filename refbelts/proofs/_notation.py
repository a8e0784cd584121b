"""The tables of notation in the typeset proofs. A letter can have another meaning in each."""

from typing import NamedTuple


class Notation(NamedTuple):
    """A heading, and the meanings of the symbols under it."""

    heading: str
    meanings: dict[str, str]


GENERAL = Notation(
    "Throughout",
    {
        "θ": "The signal, which is not negative",
        "ε": "The tail probability. The level is 1 − ε",
        "ℓ, u": "The lower and the upper limit of the interval",
        "c": "The height at which the posterior density is cut",
        "φ, Φ": "The standard normal density and distribution function",
        "n, b": "The observed count, and the expected background",
        "p_λ(n), P_λ(n)": "The Poisson probabilities of n and of at most n, at the mean λ",
    },
)
GAUSSIAN = Notation(
    "The Gaussian measurement",
    {
        "x": "The measurement, which is normal with mean θ and variance 1",
        "x′, Δ′": "An independent copy of x, and its error x′ − θ",
        "d(x), a(x)": "The distances from x to the upper and to the lower limit",
        "x₀": "Where the lower limit leaves 0, which is Φ⁻¹[1/(1 + ε)]",
        "x_ℓ, x_u": "The smallest and the largest x whose interval contains θ",
        "u′(x), x′_ℓ": "The conservative upper limit, and the x at which it equals θ",
        "[L, U]": "Any other interval",
    },
)
POISSON = Notation(
    "The Poisson count",
    {
        "H_n(μ)": "The regularised lower incomplete gamma function, of order n + 1",
        "Q": "The posterior distribution function",
        "M": "The count of a repeated experiment with at most n background events",
        "k_(θ,n), K_(θ,n)": "The probability mass function and the distribution function of M",
        "N": "Any count that is large enough for a sum over counts to be complete",
        "1[…]": "The indicator, which is 1 where its condition holds and 0 elsewhere",
    },
)
EVENTS = Notation(
    "Events (Sec. 6)",
    {
        "g, h": "The densities of an event's measured quantity, for signal and for background",
        "r(x_k)": "The ratio g/h for event k",
        "e(n,m)": "The sum of all products of m different ratios among the first n",
        "C_(n,m)": "The mean of those products (Eq. 15)",
        "q, Q": "The posterior density and distribution function",
        "D": "The normalising constant of q (Eq. 17)",
        "θ_max": "The mode of q",
    },
)
UNCERTAIN = Notation(
    "Uncertain background or efficiency",
    {
        "g(t;ρ,ω)": "The gamma density with shape ρ and rate ω",
        "b₀, σ": "The mean and the standard deviation of the background's prior",
        "K, J": "The background count and the signal count",
        "w(k)": "The probability that K = k",
        "η, μ": "The efficiency, and the shape and rate of its gamma prior",
        "n_on, n_off": "The counts in the on and the off region",
        "a": "The ratio of the background in the on region to that in the off region",
        "D(n,λ)": "The Poisson deviance 2[λ − n + n ln(n/λ)]",
    },
)
BINNED = Notation(
    "Several bins",
    {
        "μ": "The signal strength",
        "n_k, s_k, b_k": "The count, the signal at μ = 1 and the background, in bin k of N",
        "S, B": "The totals of s_k and of b_k",
        "m, τ": "The auxiliary count that stands for σ, and its mean per unit background",
        "β": "The background of a bin, as a parameter of the fit",
        "k, a": "In asymptotic CLs, the best fit and the tested μ, in standard errors",
        "w": "The distance a − k between them",
        "q, t": "The test statistic, and its transform to a standard normal variable",
    },
)
