"""The numbers that the text quotes, recomputed by the library. None of these counts as proved."""

from sympy import Symbol

from refbelts import coverage, gaussian_interval, poisson_interval, special
from refbelts.proofs._claim import Proof, claim
from refbelts.proofs._numeric import DIGITS
from refbelts.proofs._relation import Relation, eq, gt
from refbelts.proofs._symbols import P, b, lower, theta, upper, x

_BACKGROUNDS = ("0", "2.88", "15")
#: Where the search for extremes of coverage stops.
_MAX_THETA = 50
_RANGE = f"θ ≤ {_MAX_THETA}"
_1999 = "roe-woodroofe-1999"


@claim("quoted-zero-count", "Secs. 2, 5.2", "With no events the 90% limit is 2.3", figure="2.3")
def zero_count(p: Proof, figure: str) -> None:
    for background in _BACKGROUNDS:
        p.check_digits(f"At b = {background}", poisson_interval(0, background).upper, figure)


@claim(
    "quoted-karmen",
    "Sec. 2",
    "KARMEN's unified 90% limit, with n = 0 and b = 2.88, is 1.08",
    figure="1.08",
)
def karmen(p: Proof, figure: str) -> None:
    end = poisson_interval(0, "2.88", method="feldman-cousins").upper
    p.check_digits("With Feldman and Cousins' rule that the limit may not rise with b", end, figure)


@claim(
    "erratum-1999-limit",
    "Sec. 3",
    "The 1999 procedure's limit at n = 0 is 2.44; the paper has about 2.42",
    explanation="The paper quotes about 2.42 as the 90% upper limit of the authors' 1999 "
    "procedure when no event is seen. The limit is 2.436. That it does not depend on the "
    "background is right.",
    printed="2.42",
    corrected="2.435915090619195",
)
def limit_of_1999(p: Proof, printed: str, corrected: str) -> None:
    ends = [poisson_interval(0, mean, method=_1999, digits=DIGITS).upper for mean in _BACKGROUNDS]
    p.refute_digits("The limit", ends[0], printed)
    scope = f"16 digits, {len(_BACKGROUNDS)} values of b"
    for background, end in zip(_BACKGROUNDS, ends, strict=True):
        p.check_digits(f"At b = {background}", end, corrected, scope)
    text = "There the counts 1 to 6, which rank above 0, have probability 90%"
    p.check_at(text, eq(10 * (P(6, upper) - P(0, upper)), 9), {upper: ends[0]}, scope)


@claim(
    "quoted-1999-lower-limit",
    "Sec. 3",
    "At 90%, the 1999 procedure excludes θ = 0 for x > 0",
    excluded=gt(lower, 0),
)
def lower_limit_of_1999(p: Proof, excluded: Relation) -> None:
    values = ("0.001", "0.5", "1.39", "3")
    for value in values:
        point = {x: value, lower: gaussian_interval(value, method=_1999).lower}
        p.check_at(f"At x = {value}", excluded, point, f"{len(values)} values of x")


@claim(
    "erratum-normal-tail",
    "Sec. 3",
    "At θ = 0, x exceeds 1.28 with probability 10%; the paper has 1.39, where it is 8.2%",
    explanation="The paper says that with no signal, x exceeds 1.39 with probability 10%. It does"
    " so with probability 8.2%, and the 10% point is 1.28. The objection to the 1999 procedure "
    "stands.",
    printed="1.39",
    corrected="1.2816",
)
def normal_tail(p: Proof, printed: str, corrected: str) -> None:
    p.refute_digits(f"Prob(x > {printed})", special.normal_cdf(f"-{printed}"), "0.10")
    p.check_digits("The 10% point", special.normal_ppf("0.9"), corrected)


@claim("quoted-bound", "Sec. 5.1", "At ε = 0.1 the bound of Eq. 12 is 0.8182", figure="0.8182")
def bound(p: Proof, figure: str) -> None:
    p.check_digits("The bound", coverage.gaussian_coverage_bound(), figure)


@claim(
    "quoted-gaussian-coverage",
    "Sec. 5.1",
    "At ε = 0.1 the minimum Gaussian coverage is about 0.86",
    figure="0.86",
)
def gaussian_coverage(p: Proof, figure: str) -> None:
    least = coverage.gaussian_coverage_range(max_theta=_MAX_THETA).infimum
    p.check_digits(
        f"The minimum coverage is {least}", least.coverage, figure, f"2 digits, {_RANGE}"
    )


@claim(
    "quoted-conservative-coverage",
    "Sec. 5.1",
    "At ε = 0.1 the least modified Gaussian coverage rounds to 0.900, but is below 0.9",
    figure="0.900",
)
def conservative_coverage(p: Proof, figure: str) -> None:
    least = coverage.gaussian_coverage_range(method="conservative", max_theta=_MAX_THETA).infimum
    scope = f"3 digits, {_RANGE}"
    p.check_digits(f"The minimum coverage is {least}", least.coverage, figure, scope)
    value = Symbol("coverage")
    p.check_at("It is below 0.9", gt(9, 10 * value), {value: least.coverage}, scope)


@claim(
    "erratum-poisson-coverage",
    "Sec. 5.2",
    "At b = 3 the coverage runs from 85.1% to 97.2%; the paper has about 86% to 96.6%",
    explanation="The paper says that at b = 3 the coverage of the 90% interval varies from about "
    "86% to 96.6%. The range is a little wider: from 85.1% to 97.2%. The 96.6% is the value at θ "
    "= 0.",
    printed=("0.86", "0.966"),
    corrected=("0.851", "0.972"),
)
def poisson_coverage(p: Proof, printed: tuple[str, str], corrected: tuple[str, str]) -> None:
    span = coverage.poisson_coverage_range(3, max_theta=_MAX_THETA, digits=DIGITS)
    scope = f"3 digits, {_RANGE}"
    # The counts whose intervals contain θ there, to redo each extreme as one Poisson sum.
    extremes = ("infimum", span.infimum, 6, 14), ("supremum", span.supremum, 0, 8)
    for (name, extreme, first, last), old, new in zip(extremes, printed, corrected, strict=True):
        p.refute_digits(f"The {name}", extreme.coverage, old)
        p.check_digits(f"The {name}", extreme.coverage, new, scope)
        total = P(last, theta + b) - (P(first - 1, theta + b) if first else 0)
        value = Symbol(name)
        point = {b: 3, theta: extreme.theta, value: extreme.coverage}
        p.check_at(
            f"It is the probability of {first} to {last} events", eq(value, total), point, scope
        )
    p.check_digits(
        "The paper's 96.6% is the value at θ = 0", coverage.poisson_coverage(0, 3), "0.966", scope
    )


@claim(
    "quoted-conservative-limit",
    "Sec. 5.2",
    "With ε′ = 0.08 the modified limit at n = 0 is 2.53",
    figure="2.53",
)
def conservative_limit(p: Proof, figure: str) -> None:
    for background in _BACKGROUNDS:
        end = poisson_interval(0, background, method="conservative", upper_cl="0.92").upper
        p.check_digits(f"At b = {background}", end, figure)


@claim(
    "quoted-conservative-gain",
    "Sec. 5.2",
    "At b = 3 and ε = 0.1, ε′ = 0.08 raises the coverage's infimum to 86.6%",
    figure="0.866",
)
def conservative_gain(p: Proof, figure: str) -> None:
    before, after = (
        coverage.poisson_coverage_range(3, max_theta=_MAX_THETA, method=method).infimum.coverage
        for method in ("shortest", "conservative")
    )
    scope = f"3 digits, {_RANGE}"
    p.check_digits("The infimum", after, figure, scope)
    old, new = Symbol("before"), Symbol("after")
    p.check_at("It is higher than before", gt(new, old), {old: before, new: after}, scope)
