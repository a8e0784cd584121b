"""The paper's symbols and functions. The sign that a symbol carries is reported as assumed."""

from functools import lru_cache
from typing import Any, ClassVar, TypeAlias

import sympy
from sympy import Derivative, Function, Rational, S, Symbol, exp, factorial, oo, pi, sqrt

Expr: TypeAlias = Any

HALF = Rational(1, 2)
#: The size of each cache of formulas.
CACHE_SIZE = 4096
#: What runs over an index.
SERIES = (sympy.Sum, sympy.Product)

#: Always below 1 as well, which `algebra` knows.
eps = Symbol("ε", positive=True)
x, z, d, x_l, x_u = sympy.symbols("x z d x_ℓ x_u", real=True)
theta, theta_0, theta_max = sympy.symbols("θ θ₀ θ_max", nonnegative=True)
a, b, lower, upper = sympy.symbols("a b ℓ u", nonnegative=True)
c, lam = sympy.symbols("c λ", positive=True)
i, j, k, m, n = sympy.symbols("i j k m n", integer=True, nonnegative=True)

#: Sec. 6 divides by the background, and its sums over events are strict only if there is one.
b_events = Symbol("b", positive=True)
n_events = Symbol("n", integer=True, positive=True)
#: r(k) is the ratio of event k, and C(m) is C_(n,m).
r = Function("r", nonnegative=True)
C = Function("C", nonnegative=True)


class StepRejectedError(Exception):
    """Why a step is not accepted."""


def substitute(expr: Expr, values: dict[Expr, Expr]) -> Expr:
    """Put values for free symbols, all at once. An index is neither replaced nor captured."""
    if expr.is_Symbol:
        return values.get(expr, expr)
    values = {symbol: values[symbol] for symbol in expr.free_symbols & values.keys()}
    if not values:
        return expr
    if isinstance(expr, Derivative):
        return substitute(explicit(expr), values)
    if isinstance(expr, SERIES):
        ((index, *ends),) = expr.limits
        inner = {old: values[old] for old in values.keys() & expr.function.free_symbols - {index}}
        if any(index in value.free_symbols for value in inner.values()):
            raise StepRejectedError(f"the index {index} would capture a value")
        limits = (index, *(substitute(end, values) for end in ends))
        return expr.func(substitute(expr.function, inner), limits)
    return expr.func(*(substitute(part, values) for part in expr.args))


class Named(Function):  # type: ignore[misc]
    """A formula under the paper's name for it. `named` makes one."""

    is_real = True
    parameters: ClassVar[tuple[Expr, ...]]
    body: ClassVar[Expr]
    #: How it is written, with {0} for the first argument.
    label: ClassVar[str]
    #: If so, a proof sees the formula only where it asks to, with `unfold`.
    opaque: ClassVar[bool]

    def unfolded(self) -> Expr:
        return _unfolded(self)

    def _eval_derivative(self, variable: Expr) -> Expr:
        return self.unfolded().diff(variable)


@lru_cache(CACHE_SIZE)
def _unfolded(call: Named) -> Expr:
    return substitute(call.body, dict(zip(call.parameters, call.args, strict=True)))


def named(label: str, parameters: tuple[Expr, ...], body: Expr, opaque: bool = False) -> Any:
    """A function of the parameters, which must be all of the body's symbols."""
    if body.free_symbols - set(parameters):
        raise ValueError(f"{label} would hide a symbol from substitution")
    fields = {"parameters": parameters, "body": body, "label": label, "opaque": opaque}
    return sympy.FunctionClass(label, (Named,), fields)


@lru_cache(CACHE_SIZE)
def explicit(expr: Expr) -> Expr:
    """What the checker works on: derivatives taken, and names that are not opaque written out."""
    expr = expr.replace(
        lambda part: isinstance(part, Named) and not part.opaque,
        lambda part: explicit(part.unfolded()),
    )
    return expr.replace(Derivative, sympy.diff)


def derivative(function: Expr, variable: Expr) -> Expr:
    """A derivative that the checker takes itself, so that a reader sees of what."""
    return Derivative(function, variable)


#: Eqs. 1 and 7.
phi = named("φ({0})", (x,), exp(-(x**2) / 2) / sqrt(2 * pi))
pmf = named("p_({1})({0})", (n, a), exp(-a) * a**n / factorial(n))


class Phi(Function):  # type: ignore[misc]
    """Φ. The claim `normal-cdf` proves each rule here, and the symmetry that `algebra` applies."""

    is_positive = True

    @classmethod
    def eval(cls, at: Expr) -> Expr:
        return {-oo: S.Zero, S.Zero: HALF, oo: S.One}.get(at)

    def fdiff(self, argindex: int = 1) -> Expr:
        return explicit(phi(self.args[0]))


class PhiInverse(Function):  # type: ignore[misc]
    """Φ⁻¹. A step that holds one fails unless its argument is shown to lie in (0, 1)."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / explicit(phi(self))


class P(Function):  # type: ignore[misc]
    """P(n, λ) is the paper's P_λ(n). The claim `poisson-cdf` proves each rule here."""

    is_positive = True

    @classmethod
    def eval(cls, count: Expr, mean: Expr) -> Expr:
        return exp(-mean) if count == 0 else {S.Zero: S.One, oo: S.Zero}.get(mean)

    def fdiff(self, argindex: int = 2) -> Expr:
        if argindex != 2:
            raise ValueError("a count has no derivative")
        return -explicit(pmf(*self.args))

    def unfolded(self) -> Expr:
        count, mean = self.args
        return substitute(sympy.Sum(pmf(k, a), (k, 0, n)), {n: count, a: mean})


class Indicator(Function):  # type: ignore[misc]
    """1 if the first argument is at least the second, and otherwise 0."""

    is_nonnegative = True


class Symmetric(Function):  # type: ignore[misc]
    """e(n, m), the sum in Eq. 15: of all products of m different ratios among the first n."""

    is_nonnegative = True


def as_erf(expr: Expr) -> Expr:
    """Φ written out, so that SymPy's own calculus applies."""
    return explicit(expr).replace(Phi, lambda at: (1 + sympy.erf(at / sqrt(2))) / 2)


def domain(symbol: Expr) -> str | None:
    """What a symbol, or a function such as r(k), is assumed to be beyond real."""
    if symbol == eps:
        return "0 < ε < 1"
    if not symbol.is_nonnegative:
        return None
    if symbol.is_integer:
        return f"{symbol} = {'1, 2, 3' if symbol.is_positive else '0, 1, 2'}, …"
    name = symbol if symbol.is_Symbol else f"{symbol.func}(·)"
    return f"{name} {'>' if symbol.is_positive else '≥'} 0"
