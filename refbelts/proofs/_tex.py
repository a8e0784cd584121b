"""Formulas and sentences as TeX mathematics, in the paper's notation."""

import re
from collections.abc import Callable
from itertools import groupby

from sympy import Sum
from sympy.printing.latex import LatexPrinter

from refbelts.proofs._relation import Relation
from refbelts.proofs._symbols import Expr, Named, eps
from refbelts.proofs._text import in_reading_order, label

_GREEK = "Γ Gamma Δ Delta Φ Phi β beta δ delta ε epsilon η eta θ theta λ lambda μ mu π pi ρ rho"
_MORE_GREEK = "σ sigma τ tau φ phi ω omega"
_SIGNS = "ℓ ell Σ sum Π prod ∞ infty ≤ le ≥ ge ± pm → to · cdot … ldots √ surd"
_NAMES = f"{_GREEK} {_MORE_GREEK} {_SIGNS}".split()
_TEX = {
    **{mark: f"\\{name} " for mark, name in zip(_NAMES[::2], _NAMES[1::2], strict=True)},
    **{mark: f"\\{mark}" for mark in "%#&$"},
    **{"{": r"\lbrace ", "}": r"\rbrace ", "\\": r"\backslash ", "−": "-", "′": "'"},
    **{"½": r"\tfrac12 ", "⁻¹": "^{-1}", "²": "^2", "ⁿ": "^n", "₀": "_0"},
}
_PIECE = re.compile(r"([_^√])\(((?:[^()]|\([^()]*\))*)\)|([_^])([a-z]{2,})|([A-Za-z]{3,}|ln)|⁻¹|.")
_CODE = re.compile(r"[a-z]{2,}_[a-z_]+|z_[a-z_]+|c_nm|[A-Z]\w+\.[a-z]+")
_FORMULA = re.compile(r".*[^\x00-\x7f].*|.*[][_^=<>+/|].*|\(?[A-Za-z]\)?|\(?\w+\(.*|\d\)")
_OPERATORS = set("=<>≤≥+−±→")


def math(text: str) -> str:
    """A formula that was typed as text, such as P_(θ+b)(n)."""

    def piece(match: re.Match[str]) -> str:
        mark, group, script, word, name = match.groups()
        if mark:
            return (r"\sqrt" if mark == "√" else mark) + f"{{{math(group)}}}"
        if script:
            return rf"{script}{{\mathrm{{{word}}}}}"
        return rf"\mathop{{\mathrm{{{name}}}}}" if name else _TEX.get(match[0], match[0])

    return _PIECE.sub(piece, text).strip()


def sentence(text: str, words: Callable[[str], str], code: Callable[[str], str]) -> str:
    """Text whose formulas are set between dollar signs. The rest goes through the two functions."""
    tokens = text.split()

    def kind(at: int) -> str:
        core = tokens[at].rstrip(",.;:")
        if _CODE.fullmatch(core):
            return "code"
        if _OPERATORS & set(tokens[max(at - 1, 0) : at + 2]):
            return "math"
        article = core == "a" or (core == "A" and not at)
        return "math" if _FORMULA.fullmatch(core) and not article else "words"

    runs = []
    for each, places in groupby(range(len(tokens)), kind):
        run = " ".join(tokens[at] for at in places)
        # A formula ends at a stop, but not at a comma between brackets.
        for part in re.split(r"(?<=[;:]) |(?<=,) (?![^[(]*[])])", run):
            core = part.rstrip(",.;:")
            body = (
                f"${math(core)}$" if each == "math" else (code if each == "code" else words)(core)
            )
            runs.append(body + part[len(core) :])
    return " ".join(runs)


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expr: Expr, order: object = None) -> list[Expr]:
        return in_reading_order(expr)

    def _print_Symbol(self, expr: Expr, style: str = "plain") -> str:
        return math(re.sub(r"(?<=^r)(\d+)$", r"_\1", expr.name))

    _print_Dummy = _print_Symbol

    def _fill_template(self, form: str, *parts: Expr, exp: str | None = None) -> str:
        # Brackets that grow would keep a line from breaking, so only tall parts get them.
        texts = [self._print(part) for part in parts]
        if any(r"\frac" in text or r"\left" in text for text in texts):
            form = re.sub(r"\((<\d>(?:[;,] <\d>)*)\)", r"\\left(\1\\right)", form)
        text = re.sub(r"<(\d)>", lambda match: texts[int(match[1])], form)
        return text if exp is None else f"{{{text}}}^{{{exp}}}"

    def _print_Function(self, expr: Expr, exp: str | None = None) -> str:
        name = expr.func.__name__
        if isinstance(expr, Named):
            form = math(label(expr).format(*(f"<{at}>" for at in range(len(expr.args)))))
        elif name == "PhiInverse" and expr.args[0] == 1 / (1 + eps):
            form = "x_0"
        elif name in _FORMS:
            form = _FORMS[name]
        else:
            return str(super()._print_Function(expr, exp))
        return self._fill_template(form, *expr.args, exp=exp)

    def _print_Derivative(self, expr: Expr) -> str:
        operators = "".join(rf"\frac{{d}}{{d{self._print(each)}}}" for each in expr.variables)
        return rf"{operators}\left[{self._print(expr.expr)}\right]"

    def _print_Integral(self, expr: Expr) -> str:
        variable, start, end = map(self._print, expr.limits[0])
        return rf"\int_{{{start}}}^{{{end}}} {self.parenthesize(expr.function, 45)}\, d{variable}"

    def _print_Limit(self, expr: Expr) -> str:
        function, variable, point = map(self._print, expr.args[:3])
        return rf"\lim_{{{variable} \to {point}}} \left[{function}\right]"

    def _print_Mul(self, expr: Expr) -> str:
        """A sum is written last, so that no other factor seems to be part of its term."""
        sums = [part for part in expr.args if isinstance(part, Sum)]
        if len(sums) != 1 or not expr.is_Mul:
            return str(super()._print_Mul(expr))
        rest = expr / sums[0]
        front = "-" if rest == -1 else self.parenthesize(rest, 45 if rest.is_Add else 0)
        return f"{front} {self._print(sums[0])}"


_FORMS = {
    "Phi": r"\Phi(<0>)",
    "PhiInverse": r"\Phi^{-1}(<0>)",
    "P": r"P_{<1>}(<0>)",
    "Indicator": r"\mathbf{1}\!\left[<0> \ge <1>\right]",
    "Symmetric": r"e(<0>, <1>)",
    "r": r"r(x_{<0>})",
    "C": r"C_{n,<0>}",
    "n": r"n_{<0>}",
    "s": r"s_{<0>}",
    "b": r"b_{<0>}",
}


def formula(part: Relation | Expr) -> str:
    """A formula or a relation."""
    if isinstance(part, Relation):
        return f"{formula(part.left)} {math(part.sign)} {formula(part.right)}"
    return str(_Printer({"order": "none", "ln_notation": True}).doprint(part))
