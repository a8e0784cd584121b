"""The paper's symbols and functions. The sign that a symbol carries is reported as assumed."""

from typing import Any, TypeAlias

import sympy
from sympy import Function, Rational, S, Symbol, exp, factorial, oo, pi, sqrt
from sympy.printing.str import StrPrinter

Expr: TypeAlias = Any

HALF = Rational(1, 2)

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


def phi(at: Expr) -> Expr:
    """Eq. 1."""
    return exp(-(at**2) / 2) / sqrt(2 * pi)


def pmf(count: Expr, mean: Expr) -> Expr:
    """Eq. 7."""
    return exp(-mean) * mean**count / factorial(count)


class Phi(Function):  # type: ignore[misc]
    """Φ. The claim `normal-cdf` proves each rule here, and the symmetry that `algebra` applies."""

    is_positive = True

    @classmethod
    def eval(cls, at: Expr) -> Expr:
        return {-oo: S.Zero, S.Zero: HALF, oo: S.One}.get(at)

    def fdiff(self, argindex: int = 1) -> Expr:
        return phi(self.args[0])


class PhiInverse(Function):  # type: ignore[misc]
    """Φ⁻¹. A step that holds one fails unless its argument is shown to lie in (0, 1)."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / phi(self)


class P(Function):  # type: ignore[misc]
    """P(n, λ) is the paper's P_λ(n). The claim `poisson-cdf` proves each rule here."""

    is_positive = True

    @classmethod
    def eval(cls, count: Expr, mean: Expr) -> Expr:
        return exp(-mean) if count == 0 else {S.Zero: S.One, oo: S.Zero}.get(mean)

    def fdiff(self, argindex: int = 2) -> Expr:
        if argindex != 2:
            raise ValueError("a count has no derivative")
        return -pmf(*self.args)


def as_erfc(expr: Expr) -> Expr:
    """Φ written out, so that SymPy's own calculus applies."""
    return expr.replace(Phi, lambda at: sympy.erfc(-at / sqrt(2)) / 2)


class _Printer(StrPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expr: Expr, order: object = None) -> list[Expr]:
        """a − b, where SymPy would write −b + a."""
        return sorted(expr.args, key=lambda term: term.could_extract_minus_sign())


def written(expr: Expr) -> str:
    """A formula for a person to read."""
    text: str = _Printer({"order": "none"}).doprint(expr)
    for old, new in (
        ("PhiInverse", "Φ⁻¹"),
        ("Φ⁻¹(1/(1 + ε))", "x₀"),
        ("Phi", "Φ"),
        ("**", "^"),
        ("*", "·"),
        ("sqrt", "√"),
        ("log", "ln"),
        ("pi", "π"),
        ("oo", "∞"),
    ):
        text = text.replace(old, new)
    return text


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
