"""The paper's symbols and functions. A symbol's declared sign is reported as an assumption."""

from functools import lru_cache
from typing import Any, ClassVar, TypeAlias

import sympy
from sympy import Derivative, Function, Rational, S, Symbol, exp, factorial, log, oo, pi, sqrt
from sympy.core.function import AppliedUndef

Expr: TypeAlias = Any

HALF = Rational(1, 2)
#: The size of each cache of formulas.
CACHE_SIZE = 4096
#: The expressions that bind an index.
SERIES = (sympy.Sum, sympy.Product)

#: The irrational numbers that a formula may contain: those of the normal density and of its log.
_ALLOWED_CONSTANTS = {pi, 1 / pi, sqrt(pi), 1 / sqrt(pi), sqrt(2), log(2 * pi)}

#: It is also below 1, which the checker's sign rules use.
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


@lru_cache(CACHE_SIZE)
def require_well_formed(expr: Expr) -> None:
    """Reject the two kinds of formula that would mislead SymPy or the checker's rules.

    SymPy takes the sign of a constant from floating point, even while it builds a minimum or a
    root, and finds that ln(1 − e^−300) + 10^−400 is positive. So a constant must be rational, or
    a rational multiple of those allowed. And the rules tell variables apart by name, so an index
    may not also occur in the limits of its own sum, or of a sum around it.
    """
    if isinstance(expr, SERIES):
        if len(expr.limits) != 1:
            raise StepRejectedError("a sum or product may have only one index")
        ((index, first, last),) = expr.limits
        inner = {series.limits[0][0] for series in expr.function.atoms(*SERIES)}
        if captured := (inner | {index}) & (first.free_symbols | last.free_symbols):
            raise StepRejectedError(f"the index {captured.pop()} also occurs in a sum's limits")
        if index in inner:
            raise StepRejectedError(f"two nested sums have the same index {index}")
    if expr.is_Add and sum(map(_is_constant, expr.args)) > 1:
        raise StepRejectedError("a sum of constants has a sign that only floating point would give")
    simple = expr.is_Rational or expr.is_Mul or expr in (oo, -oo) or expr in _ALLOWED_CONSTANTS
    if _is_constant(expr) and not simple:
        raise StepRejectedError("a constant has a sign that only floating point would give")
    for part in (expr.function, *expr.limits[0]) if isinstance(expr, SERIES) else expr.args:
        require_well_formed(part)


def _is_constant(expr: Expr) -> bool:
    """Whether SymPy could evaluate it. It has no numerical values for the functions below."""
    unknown_to_sympy = (AppliedUndef, Named, Phi, PhiInverse, P, Indicator, Symmetric)
    return bool(expr.is_number and not expr.has(*unknown_to_sympy))


def rebuild(expr: Expr, *parts: Expr) -> Expr:
    """The same operation on new parts. It is checked before SymPy builds anything around it."""
    result = expr.func(*parts)
    require_well_formed(result)
    return result


def substitute(expr: Expr, values: dict[Expr, Expr]) -> Expr:
    """Substitute for free symbols, all at once. An index is neither replaced nor captured."""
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
        return rebuild(expr, substitute(expr.function, inner), limits)
    return rebuild(expr, *(substitute(part, values) for part in expr.args))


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
    """An unevaluated derivative, which the reader sees as such and the checker evaluates."""
    return Derivative(function, variable)


#: Eqs. 1 and 7.
phi = named("φ({0})", (x,), exp(-(x**2) / 2) / sqrt(2 * pi))
pmf = named("p_({1})({0})", (n, a), exp(-a) * a**n / factorial(n))


class Phi(Function):  # type: ignore[misc]
    """Φ. The claim `normal-cdf` proves each rule here, and the symmetry Φ(−x) = 1 − Φ(x)."""

    is_positive = True

    @classmethod
    def eval(cls, at: Expr) -> Expr:
        return {-oo: S.Zero, S.Zero: HALF, oo: S.One}.get(at)

    def fdiff(self, argindex: int = 1) -> Expr:
        return explicit(phi(self.args[0]))


class PhiInverse(Function):  # type: ignore[misc]
    """Φ⁻¹. A step that contains it fails unless its argument is shown to lie in (0, 1)."""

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
