"""The proofs as a document, in LaTeX or Markdown, in the order of the paper."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import groupby

from refbelts._base.version import __version__
from refbelts._files.escape import latex_text
from refbelts.proofs._catalogue import CLAIMS, SECTIONS, notation_for, place_in_paper, section_of
from refbelts.proofs._claim import Proof
from refbelts.proofs._coq import FURTHER
from refbelts.proofs._lines import Line, Part
from refbelts.proofs._notation import Notation
from refbelts.proofs._report import Claim, Report, equations_text, step_counts
from refbelts.proofs._tex import formula, math, sentence

_TITLE = "Setting Confidence Belts: the proofs"
_PREFACE = (
    "These are claims about B. P. Roe and M. B. Woodroofe, Setting Confidence Belts "
    "(arXiv:hep-ex/0007048), as refbelts {version} ran them: {report}. Numbers of sections and "
    "equations are the paper's.",
    "A claim is proved if it holds for all values that satisfy its hypotheses, given the standard "
    "facts that it names. It is checked if it holds up to a stated size or to stated digits. "
    "The steps below were checked by computer algebra, in SymPy. A claim that is confirmed in Coq "
    "also has an independent proof in that proof assistant, in tools/coq/Appendix.v.",
    "Each step has a label. The machine verified those labelled checked, contradiction and "
    "counterexample. It did not verify those labelled hypothesis, definition and fact: they are "
    "trusted, and are for the reader to judge. A case or a supposition holds for the steps "
    "indented under it, and a lemma is another claim. A spot check compares a formula with the "
    "library, and is no part of the proof. The difference of an inequality is its left side minus "
    "its right side.",
)


class _Format(ABC):
    """The markup of one format. Each method gives a paragraph, or a piece of one."""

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
    def step(self, label: str, depth: int, text: str) -> str: ...
    @abstractmethod
    def table(self, notation: Notation) -> str: ...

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
% A step: its label in the margin, its depth, and its text.
\newcommand\step[3]{{{{\leftskip=\dimexpr 7em + #2em * 3 / 2\relax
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

    def step(self, label: str, depth: int, text: str) -> str:
        return rf"\step{{{label}}}{{{depth}}}{{{text}}}"

    def table(self, notation: Notation) -> str:
        rows = [
            rf"${math(symbol)}$ & {self.prose(meaning)} \\"
            for symbol, meaning in notation.meanings.items()
        ]
        heading = rf"\multicolumn{{2}}{{l}}{{{self.bold(self.words(notation.heading))}}} \\"
        return "\n".join([r"\begin{tabular}{p{8em}l}", heading, *rows, r"\end{tabular}"])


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

    def step(self, label: str, depth: int, text: str) -> str:
        return f"{'  ' * depth}- *{label}:* {text}"

    def table(self, notation: Notation) -> str:
        rows = [
            f"| ${math(symbol)}$ | {self.prose(meaning)} |"
            for symbol, meaning in notation.meanings.items()
        ]
        return "\n".join([f"| Symbol | {self.words(notation.heading)} |", "|---|---|", *rows])


_FORMATS = {".tex": _Latex(), ".md": _Markdown()}


def typeset(results: Sequence[tuple[Claim, Proof]], ending: str) -> str:
    """The whole text of a .tex or .md file, except for the comment in its first line."""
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
    yield form.section("Notation")
    yield from map(form.table, notation_for(present))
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
    if claim.coq_theorems:
        yield f"{form.bold('Confirmed in Coq')} by {', '.join(map(form.code, claim.coq_theorems))}."
    if claim.id in FURTHER:
        result, theorems = FURTHER[claim.id]
        yield f"{form.bold('Coq also shows')} that {result}: {', '.join(map(form.code, theorems))}."
    if assumed := proof.assumed():
        yield f"{form.bold('Hypotheses.')} {'; '.join(_detail(each, form) for each in assumed)}"
    for line in proof.lines:
        label = line.label if line.step.holds else "FAILS"
        yield form.step(label, line.step.depth, _step(line, form, present))
    summary = f"Steps: {step_counts(claim, proof.lemmas.values())}. Holds for: {claim.scope}."
    if claim.facts:
        summary += f" Taken as known, here or in its lemmas: {'; '.join(claim.facts)}."
    yield form.prose(summary)


def _step(line: Line, form: _Format, present: set[str]) -> str:
    step = line.step
    if step.kind == "uses":
        name = form.link(step.text) if step.text in present else form.code(step.text)
        return f"{name}: {form.prose(step.detail)}"
    if step.kind == "error":
        # An error's text is SymPy's or Python's, and may hold anything.
        return form.words(f"{step.text}: {step.detail}".encode("ascii", "replace").decode())
    if not step.detail or (line.text_states_result and not line.reason):
        return form.prose(step.text)
    separator = ":" if line.result else ";"
    return f"{form.prose(step.text)}{separator} {_detail((*line.result, *line.reason), form)}"


def _detail(parts: Sequence[Part], form: _Format) -> str:
    # Unlike a displayed equation, one in the text breaks across lines by itself.
    pieces = (
        form.prose(part) if isinstance(part, str) else rf"$\displaystyle {formula(part)}$"
        for part in parts
    )
    return re.sub(r" (?=[,;:] )", "", " ".join(pieces))
