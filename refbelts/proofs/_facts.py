"""The standard facts that the proofs take on trust. A report names each one that it rests on."""

from sympy import exp, log

from refbelts.proofs._symbols import Phi

ANTIDERIVATIVE = "the fundamental theorem of calculus"
BAYES = "Bayes' theorem"
BINOMIAL = "the binomial theorem"
CHANGE_OF_VARIABLE = "the rule for a density under a change of variable"
CHORD = "a concave function lies above its chords"
CONDITIONING = "the definition of conditional probability, and the law of total probability"
CONTINUITY = "an identity between continuous functions extends to the edge of its domain"
CONTINUOUS = "sums, products and compositions of continuous functions are continuous"
CONVEX = "a convex function has its minimum where its derivative is 0"
DISTRIBUTION = "a distribution function is at most 1, and tends to 1"
EQUAL_DERIVATIVES = "two functions with the same derivative differ by a constant"
EULER = "Euler's integral for the gamma function"
EXCHANGE = "integrals and sums of non-negative terms may be taken in any order"
FINITE_SUMS = "a finite sum may be split, reordered and integrated term by term"
INDUCTION = "the principle of induction"
INTEGRAL_ORDER = "the integral of a non-negative function is non-negative"
INTERMEDIATE_VALUE = "the intermediate value theorem"
INVERSE_FUNCTION = "Φ⁻¹ is differentiable, with the derivative 1/φ(Φ⁻¹)"
LIMIT_ORDER = "limits preserve weak inequalities"
LOG_PRODUCT = "the log of a product is the sum of the logs"
MEAN_VALUE = "the mean value theorem: a function with a positive derivative increases"
MONOTONE_LIMIT = "bounded monotone iterates of a continuous map converge to a fixed point"
NORMAL_ERROR = "x − θ is standard normal, so Prob(x ≤ t) = Φ(t − θ)"
ORDER = "a strictly increasing function keeps the order of its arguments"
UNIMODAL = "the level sets of a log-concave function are intervals"

INCREASING = {
    Phi: "Φ is strictly increasing",
    exp: "exp is strictly increasing",
    log: "ln is strictly increasing",
}
