"""The characters beyond ASCII that pdfLaTeX can set with no package."""

import re


def _pairs(letters: str, names: str) -> dict[str, str]:
    return dict(zip(letters, names.split(), strict=True))


_COMMANDS = {
    **_pairs("αβγδεϵζηθ", "alpha beta gamma delta varepsilon epsilon zeta eta theta"),
    **_pairs("ϑικλμµνξπϖρ", "vartheta iota kappa lambda mu mu nu xi pi varpi rho"),
    **_pairs("ϱσςτυφϕχψω", "varrho sigma varsigma tau upsilon varphi phi chi psi omega"),
    **_pairs("ΓΔ∆ΘΛΞΠΣΥΦΨΩ", "Gamma Delta Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    **_pairs("≤≥⩽⩾≠≈≃∼≡∝≪≫", "leq geq leq geq neq approx simeq sim equiv propto ll gg"),
    **_pairs("±∓×⋅∗⋆★∞√∂∇", "pm mp times cdot ast star star infty surd partial nabla"),
    **_pairs(
        "☉⊙⊕♁⊗ℓℏ⟨⟩⊥∥∈", "odot odot oplus oplus otimes ell hbar langle rangle perp parallel in"
    ),
    **_pairs("→←↔↑↓", "rightarrow leftarrow leftrightarrow uparrow downarrow"),
}
#: What to write for each character that pdfLaTeX does not know.
SYMBOLS = {
    **{mark: f"$\\{name}$" for mark, name in _COMMANDS.items()},
    **_pairs("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "A B E Z H I K M N O P T X o"),
    **{mark: f"$^{{{c}}}$" for mark, c in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{mark: f"$_{{{c}}}$" for mark, c in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)},
    **_pairs("−′″‴‐‑", "$-$ $'$ $''$ $'''$ - -"),
    "≲": r"$\stackrel{<}{\scriptstyle\sim}$",
    "≳": r"$\stackrel{>}{\scriptstyle\sim}$",
}
#: Latin letters and punctuation work, but for those that the default font encoding lacks.
_UNKNOWN = re.compile("[^\x00-\x7f¡-žȘ-ț–—‘’“”†‡•…‰€™]|[«»ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų]")


def beyond_pdflatex(text: str) -> list[str]:
    """The characters of some LaTeX that need another engine or a package.

    >>> beyond_pdflatex("Ångström, Ж")
    ['Ж']
    """
    return _UNKNOWN.findall(text)
