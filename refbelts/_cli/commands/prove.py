"""`refbelts prove`."""

import shutil
import sys
import textwrap
from pathlib import Path

import click

from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import print_json
from refbelts._files.atomic import check_destination, replacing
from refbelts._inputs.exact import input_error
from refbelts.proofs import Claim, Report, Step
from refbelts.proofs._report import equations_text, roles
from refbelts.proofs._run import run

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
@click.option("-o", "--output", metavar="FILE", help="Typeset the proofs in a .tex or .md file.")
@options.json_option
def command(ids: tuple[str, ...], output: str | None, as_json: bool) -> int:
    """Check the paper's equations, theorems and numbers.

    Prints a table of all claims, or the steps of each CLAIM that is named by its id or by the
    number of an equation in the paper. The exit status is 1 if any failed.

    \b
      proved   for all values of its symbols, given the standard facts it names
      checked  symbolically up to a stated n, or numerically to stated digits
      erratum  a counterexample refutes the printed form; the corrected one holds
      failed   a step was refuted, or could not be decided

    \b
    Examples:
      refbelts prove
      refbelts prove gaussian-coverage-bound
      refbelts prove 12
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
    elif ids:
        for number, claim in enumerate(report.claims):
            if number:
                click.echo()
            _print_claim(claim)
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
        limited = claim.status != "failed" and claim.scope != "all values"
        if not beside:
            _print(start, "")
        _print(
            start if beside else "    ", claim.statement + f" [checked: {claim.scope}]" * limited
        )
    click.echo(f"\n{report}")
    _print("", "The columns checked and trusted count each claim's own steps.")
    _print("", "For the steps of a claim, and the facts that it rests on: refbelts prove CLAIM")


def _print_claim(claim: Claim) -> None:
    status = click.style(claim.status, fg=_COLOURS[claim.status])
    whose = "the corrected form: " if claim.status == "erratum" else ""
    _print("claim      ", claim.id)
    _print("statement  ", claim.statement)
    _print("where      ", ", ".join(filter(None, (claim.section, equations_text(claim)))))
    _print(f"status     {status} ", "" if claim.status == "failed" else f"({whose}{claim.scope})")
    _print("steps      ", f"{claim.checked_steps} checked, {claim.trusted_steps} trusted")
    if claim.assumptions:
        _print("assumes    ", "; ".join(claim.assumptions))
    for number, fact in enumerate(claim.facts):
        _print(f"{'' if number else 'rests on':<11}", fact)
    click.echo()
    for step, role in zip(claim.steps, roles(claim.steps), strict=True):
        _print_step(step, role)


def _print_step(step: Step, role: str) -> None:
    mark = {"trusted": "trust", "case": "     "}.get(role, "ok   ")
    mark = mark if step.holds else click.style("FAILS", fg="red")
    start = f"{mark} {step.kind:<14} {'  ' * step.depth}"
    _print(start, step.text)
    if step.detail:
        _print(" " * (len(click.unstyle(start)) + 2), step.detail)
