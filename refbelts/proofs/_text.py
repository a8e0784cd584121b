"""Formulas as one line of text."""

from sympy import Dummy, oo
from sympy.printing.str import StrPrinter

from refbelts.proofs._symbols import Expr, Named


def in_reading_order(total: Expr) -> list[Expr]:
    """The terms as a − b and n + 1, where SymPy would write −b + a and 1 + n."""

    def place(term: Expr) -> tuple[bool, bool]:
        return term.could_extract_minus_sign(), bool(total.is_integer and term.is_number)

    return sorted(total.args, key=place)


def label(call: Named) -> str:
    """How a named formula is written. It shows every argument that is not the usual one."""
    pairs = enumerate(zip(call.args, call.parameters, strict=True))
    unusual = [f"{{{at}}}" for at, (given, usual) in pairs if given != usual]
    hidden = [field for field in unusual if field not in call.label]
    return call.label + (f"[{', '.join(hidden)}]" if hidden else "")


class _Printer(StrPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expr: Expr, order: object = None) -> list[Expr]:
        return in_reading_order(expr)

    def _print_Function(self, expr: Expr) -> str:
        if isinstance(expr, Named):
            return label(expr).format(*map(self._print, expr.args))
        return str(super()._print_Function(expr))

    def _print_Dummy(self, expr: Dummy) -> str:
        return str(expr.name)

    def _print_Indicator(self, expr: Expr) -> str:
        return "1[{} ≥ {}]".format(*map(self._print, expr.args))

    def _print_Symmetric(self, expr: Expr) -> str:
        return "e({}, {})".format(*map(self._print, expr.args))

    def _print_Derivative(self, expr: Expr) -> str:
        operators = "".join(f"d/d{self._print(variable)} " for variable in expr.variables)
        return f"{operators}[{self._print(expr.expr)}]"

    def _print_Integral(self, expr: Expr) -> str:
        parts = map(self._print, (expr.function, *expr.limits[0]))
        return "∫ {} d{} from {} to {}".format(*parts)

    def _print_Limit(self, expr: Expr) -> str:
        return "lim [{}] as {} → {}".format(*map(self._print, expr.args[:3]))

    def _print_Infinity(self, expr: Expr) -> str:
        return "∞" if expr == oo else "-∞"

    _print_NegativeInfinity = _print_Infinity


def to_text(expr: Expr) -> str:
    """A formula for a person to read."""
    text: str = _Printer({"order": "none"}).doprint(expr)
    for old, new in (
        ("PhiInverse", "Φ⁻¹"),
        ("Φ⁻¹(1/(1 + ε))", "x₀"),
        ("Phi", "Φ"),
        ("Min(", "min("),
        ("Max(", "max("),
        ("**", "^"),
        ("*", "·"),
        ("sqrt", "√"),
        ("log", "ln"),
        ("gamma", "Γ"),
        ("pi", "π"),
    ):
        text = text.replace(old, new)
    return text
