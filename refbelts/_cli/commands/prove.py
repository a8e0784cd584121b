"""`refbelts prove`."""

import shutil
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

import click

from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import print_json
from refbelts._files.atomic import check_destination, replacing
from refbelts._inputs.exact import input_error
from refbelts.proofs import Claim, Report
from refbelts.proofs._coq import FURTHER
from refbelts.proofs._report import equations_text, step_counts
from refbelts.proofs._run import SECTION, run

if TYPE_CHECKING:
    from refbelts.proofs._claim import Proof
    from refbelts.proofs._lines import Line

_COLOURS = {"proved": "green", "checked": "cyan", "erratum": "yellow", "failed": "red"}
#: With less room than this beside the other columns, a statement goes on a line of its own.
_MIN_STATEMENT_WIDTH = 45
#: A document's first line. Only a file that starts so is replaced: paper.tex may be the user's own.
_FIRST_LINES = {
    ".tex": "% Written by refbelts prove, which may replace it.\n",
    ".md": "<!-- Written by refbelts prove, which may replace it. -->\n",
}


@click.command("prove")
@click.argument("ids", metavar="[CLAIM]...", nargs=-1)
@click.option("--all-steps", is_flag=True, help="Print every step with its reason, not an outline.")
@click.option("-o", "--output", metavar="FILE", help="Typeset the proofs in a .tex or .md file.")
@options.json_option
def command(ids: tuple[str, ...], all_steps: bool, output: str | None, as_json: bool) -> int:
    """Check the paper's equations, theorems and numbers.

    Prints a table of all claims, or an outline of the proof of each CLAIM, named by its id or by
    the number of an equation in the paper. A section gives a table of its claims: sec6, sec4.1,
    appendix, or beyond for the models that the paper lacks. The exit status is 1 if any failed.

    \b
      proved   for all values of its symbols, given the standard facts it names
      checked  symbolically up to a stated n, or numerically to stated digits
      erratum  a counterexample refutes the printed form; the corrected one holds
      failed   a step was refuted, or could not be decided

    The statuses come from SymPy. The main theorems are also proved in Coq, in tools/coq in the
    source repository; this command names them, and does not run Coq.

    \b
    Examples:
      refbelts prove
      refbelts prove gaussian-coverage-bound
      refbelts prove 12
      refbelts prove 12 --all-steps
      refbelts prove appendix
      refbelts prove -o proofs.tex
      refbelts prove --json
    """
    if output is not None:
        _check_output(Path(output))
    with showing_progress("Loading SymPy"):
        results = run(ids)
    report = Report(tuple(claim for claim, _ in results))
    if output is not None:
        from refbelts.proofs._document import typeset

        ending = Path(output).suffix.lower()
        with replacing(Path(output)) as stream:
            stream.write(_FIRST_LINES[ending] + typeset(results, ending))
    if as_json:
        print_json(report.to_dict())
    elif output is not None:
        click.echo(report)
    elif all_steps or not all(SECTION.fullmatch(id) for id in ids):
        for claim, proof in results:
            _print_claim(claim, proof, all_steps)
            click.echo()
        _print("", "A hypothesis, a definition or a fact is trusted: SymPy does not check it.")
        if not all_steps:
            _print("", "This is an outline. For every step and its reason, add --all-steps.")
    else:
        _print_table(report)
    return 0 if report.passed else 1


def _check_output(path: Path) -> None:
    """Refuse before the run what could not be written after it."""
    if (first := _FIRST_LINES.get(path.suffix.lower())) is None:
        raise input_error("the output", str(path), "has no known format; end it in .tex or .md")
    check_destination(path)
    if path.is_file():
        with path.open(encoding="utf-8", errors="replace") as stream:
            if stream.read(len(first)) not in ("", first):
                raise input_error("the output", str(path), "holds other work; give another name")


def _width() -> int:
    """A pipe gets whole lines, for grep."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize


def _print(start: str, text: str) -> None:
    """Print text after `start`, wrapped so that it stays in its column."""
    indent = len(click.unstyle(start))
    margin = max(_width() - indent, 20)
    lines = textwrap.wrap(text, margin, break_long_words=False, break_on_hyphens=False)
    click.echo((start + f"\n{'':{indent}}".join(lines)).rstrip())


def _status(claim: Claim) -> str:
    return click.style(f"{claim.status:<7}", fg=_COLOURS[claim.status])


def _print_table(report: Report) -> None:
    places = [equations_text(claim) or claim.section for claim in report.claims]
    ids = max(len(claim.id) for claim in report.claims)
    where = max(map(len, places))
    head = f"{'claim':<{ids}}  status  checked trusted {'where':<{where}}  "
    beside = _width() - len(head) >= _MIN_STATEMENT_WIDTH
    _print(head, "statement" if beside else "")
    for claim, place in zip(report.claims, places, strict=True):
        counts = f"{claim.checked_steps:>7} {claim.trusted_steps:>7}"
        start = f"{claim.id:<{ids}}  {_status(claim)} {counts} {place:<{where}}  "
        statement = claim.statement
        if claim.status != "failed" and claim.scope != "all values":
            statement += f" [checked: {claim.scope}]"
        if claim.coq_theorems:
            statement += " [confirmed in Coq]"
        if beside:
            _print(start, statement)
        else:
            _print(start, "")
            _print("    ", statement)
    click.echo(f"\n{report}")
    for claim in report.claims:
        if claim.id in FURTHER:
            _print("", f"Coq also shows that {FURTHER[claim.id][0]}.")
    _print("", "The columns checked and trusted count each claim's own steps.")
    _print("", "For the proof of a claim, and what it assumes: refbelts prove CLAIM")


def _print_claim(claim: Claim, proof: "Proof", all_steps: bool) -> None:
    # Importing this loads SymPy, which `refbelts --help` should not wait for.
    from refbelts.proofs._lines import outline

    status = click.style(claim.status, fg=_COLOURS[claim.status])
    _print("claim      ", claim.id)
    _print("statement  ", claim.statement)
    _print("where      ", ", ".join(filter(None, (claim.section, equations_text(claim)))))
    _print(f"status     {status} ", _scope(claim))
    if claim.coq_theorems:
        _print(
            "Coq        ", f"confirms it: {', '.join(claim.coq_theorems)} in tools/coq/Appendix.v"
        )
    if claim.id in FURTHER:
        result, theorems = FURTHER[claim.id]
        _print("Coq        ", f"also shows that {result}: {', '.join(theorems)}")
    _print("assumes    ", "; ".join(claim.assumptions) or "nothing")
    if claim.uses:
        _print("lemmas     ", ", ".join(claim.uses))
    _print("steps      ", step_counts(claim, proof.lemmas.values()))
    if all_steps:
        for number, fact in enumerate(claim.facts):
            _print(f"{'' if number else 'rests on':<11}", fact)
    click.echo()
    for line in proof.lines if all_steps else outline(proof.lines):
        _print_step(line, with_reason=all_steps or not line.step.holds)


def _scope(claim: Claim) -> str:
    if claim.status == "failed":
        return ""
    if claim.status == "erratum":
        return f"(the corrected form: {claim.scope})"
    return f"({claim.scope})"


def _print_step(line: "Line", with_reason: bool) -> None:
    step = line.step
    label = f"{line.label:<14}" if step.holds else click.style(f"{'FAILS':<14}", fg="red")
    start = f"{label} {'  ' * step.depth}"
    if with_reason:
        _print(start, step.text)
        if step.detail:
            _print(" " * (len(click.unstyle(start)) + 2), step.detail)
    else:
        _print(start, line.summary)
