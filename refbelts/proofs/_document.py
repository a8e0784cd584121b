"""The proofs as a document, in LaTeX or Markdown, in the order of the paper."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import groupby

from refbelts._base.version import __version__
from refbelts._files.escape import latex_text
from refbelts.proofs._catalogue import CLAIMS, SECTIONS, place_in_paper, section_of
from refbelts.proofs._claim import Proof
from refbelts.proofs._record import Part
from refbelts.proofs._report import Claim, Report, Step, equations_text, roles
from refbelts.proofs._tex import formula, sentence

_TITLE = "Setting Confidence Belts: the proofs"
_PREFACE = (
    "These are claims about B. P. Roe and M. B. Woodroofe, Setting Confidence Belts "
    "(arXiv:hep-ex/0007048), as refbelts {version} ran them: {report}. Numbers of sections and "
    "equations are the paper's.",
    "A claim is proved if it holds for all values that meet its assumptions, given the standard "
    "facts that it names. It is checked if it holds up to a stated size or to stated digits. "
    "This is computer algebra, and no proof assistant.",
    "Each step has a mark. The machine settled those marked checked, and those marked refutes, "
    "which find a printed formula false. Those marked trusted are "
    "assumptions, definitions and standard facts, for the reader to judge. A case holds for the "
    "steps indented under it. A tie compares a formula with the library, and supports nothing. "
    "The gap of an inequality is its left side less its right.",
)


class _Format(ABC):
    """The marks of one language. Each method gives a paragraph, or a piece of one."""

    opening: str
    closing = ""

    @abstractmethod
    def words(self, text: str) -> str: ...
    @abstractmethod
    def code(self, text: str) -> str: ...
    @abstractmethod
    def bold(self, text: str) -> str: ...
    @abstractmethod
    def link(self, id: str) -> str: ...
    @abstractmethod
    def section(self, title: str) -> str: ...
    @abstractmethod
    def heading(self, id: str, rest: str) -> str: ...
    @abstractmethod
    def step(self, mark: str, depth: int, text: str) -> str: ...

    def prose(self, text: str) -> str:
        return sentence(text, self.words, self.code)


class _Latex(_Format):
    opening = rf"""\documentclass[10pt,a4paper]{{article}}
\usepackage[margin=2cm]{{geometry}}
\usepackage{{amsmath}}
\usepackage[hidelinks]{{hyperref}}
\setlength\parindent{{0pt}}
\setlength\parskip{{4pt plus 2pt}}
\setlength\lineskiplimit{{3pt}}
\setlength\lineskip{{4pt}}
\setcounter{{secnumdepth}}{{0}}
\frenchspacing
\raggedright
\raggedbottom
% A step: its mark in the margin, its depth, and its text.
\newcommand\step[3]{{{{\leftskip=\dimexpr 4.5em + #2em * 3 / 2\relax
  \noindent\llap{{\makebox[\leftskip][l]{{\footnotesize\textsf{{#1}}}}}}%
  \hangindent=1em #3\par}}}}
\title{{{_TITLE}}}
\author{{}}
\date{{}}
\begin{{document}}
\maketitle"""
    closing = r"\end{document}"

    def words(self, text: str) -> str:
        return re.sub(r"\b(Eqs?|Secs?)\. ", r"\1.~", latex_text(text))

    def code(self, text: str) -> str:
        return rf"\texttt{{{latex_text(text)}}}"

    def bold(self, text: str) -> str:
        return rf"\textbf{{{text}}}"

    def link(self, id: str) -> str:
        return rf"\hyperlink{{{id}}}{{{self.code(id)}}}"

    def section(self, title: str) -> str:
        return rf"\section{{{self.words(title)}}}"

    def heading(self, id: str, rest: str) -> str:
        target = rf"\hypertarget{{{id}}}{{{self.code(id)}}}"
        return rf"\subsection*{{{target}\hfill\normalsize {self.prose(rest)}}}"

    def step(self, mark: str, depth: int, text: str) -> str:
        return rf"\step{{{mark}}}{{{depth}}}{{{text}}}"


class _Markdown(_Format):
    opening = f"# {_TITLE}"

    def words(self, text: str) -> str:
        return re.sub(r"([][\\`*_<>$|#&])", r"\\\1", " ".join(text.split()))

    def code(self, text: str) -> str:
        return f"`{text}`"

    def bold(self, text: str) -> str:
        return f"**{text}**"

    def link(self, id: str) -> str:
        return f"[{self.code(id)}](#{id})"

    def section(self, title: str) -> str:
        return f"## {title}"

    def heading(self, id: str, rest: str) -> str:
        return f"### {id}\n\n{self.prose(rest)}"

    def step(self, mark: str, depth: int, text: str) -> str:
        return f"{'  ' * depth}- *{mark}:* {text}"


_FORMATS = {".tex": _Latex(), ".md": _Markdown()}


def typeset(results: Sequence[tuple[Claim, Proof]], ending: str) -> str:
    """The whole text of a .tex or .md file, but for the mark in its first line."""
    return "\n\n".join(filter(None, _paragraphs(results, _FORMATS[ending]))) + "\n"


def _paragraphs(results: Sequence[tuple[Claim, Proof]], form: _Format) -> Iterator[str]:
    ordered = sorted(results, key=lambda result: place_in_paper(result[0].id))
    report = Report(tuple(claim for claim, _ in ordered))
    yield form.opening
    for paragraph in _PREFACE:
        yield form.words(paragraph.format(version=__version__, report=report))
    if errata := [claim for claim in report.claims if claim.status == "erratum"]:
        yield form.section("Errata, in plain words")
        for claim in errata:
            words = form.prose(CLAIMS[claim.id].explanation)
            yield f"{form.bold(form.words(claim.section))}. {words} See {form.link(claim.id)}."
    present = {claim.id for claim in report.claims}
    for section, group in groupby(ordered, lambda result: section_of(result[0].id)):
        yield form.section(SECTIONS[section])
        for claim, proof in group:
            yield from _claim(claim, proof, form, present)
    yield form.closing


def _claim(claim: Claim, proof: Proof, form: _Format, present: set[str]) -> Iterator[str]:
    yield form.heading(claim.id, ", ".join(filter(None, (equations_text(claim), claim.status))))
    if claim.status == "erratum":
        yield f"{form.bold('In plain words.')} {form.prose(CLAIMS[claim.id].explanation)}"
    yield f"{form.bold('Claim.')} {form.prose(claim.statement)}."
    if assumed := proof.assumed():
        yield f"{form.bold('Assumes')} {'; '.join(_detail([each], form) for each in assumed)}"
    for step, role, parts in zip(claim.steps, roles(claim.steps), proof.details, strict=True):
        mark = "refutes" if step.kind == "counterexample" else role
        mark = mark if step.holds else "FAILS"
        yield form.step(mark, step.depth, _step(step, parts, form, present))
    counts = f"Steps: {claim.checked_steps} checked, {claim.trusted_steps} trusted."
    facts = f" With the claims that it uses, it rests on: {'; '.join(claim.facts)}."
    yield form.prose(f"{counts} Holds for: {claim.scope}.{facts if claim.facts else ''}")


def _step(step: Step, parts: Sequence[Part], form: _Format, present: set[str]) -> str:
    if step.kind == "uses":
        name = form.link(step.text) if step.text in present else form.code(step.text)
        return f"{name}: {form.prose(step.detail)}"
    if step.kind == "error":
        # An error's text is SymPy's or Python's, and may hold anything.
        return form.words(f"{step.text}: {step.detail}".encode("ascii", "replace").decode())
    if step.text.endswith(step.detail):
        return form.prose(step.text)
    stop = ";" if step.kind == "fact" and len(parts) == 1 else ":"
    return f"{form.prose(step.text)}{stop} {_detail(parts, form)}"


def _detail(parts: Sequence[Part], form: _Format) -> str:
    # Unlike a displayed equation, one in the text breaks across lines by itself.
    pieces = (
        form.prose(part) if isinstance(part, str) else rf"$\displaystyle {formula(part)}$"
        for part in parts
    )
    return re.sub(r" (?=[,;:] )", "", " ".join(pieces))
