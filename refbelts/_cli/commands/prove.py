"""`refbelts prove`."""

import shutil
import sys
import textwrap

import click

from refbelts._cli import options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import print_json
from refbelts.proofs import Claim, Report, Step, prove

_COLOURS = {"proved": "green", "checked": "cyan", "erratum": "yellow", "failed": "red"}
#: With less room than this beside the other columns, a statement goes on a line of its own.
_NARROWEST = 45


@click.command("prove")
@click.argument("ids", metavar="[CLAIM]...", nargs=-1)
@options.json_option
def command(ids: tuple[str, ...], as_json: bool) -> int:
    """Check the paper's equations, theorems and numbers.

    Prints a table of all claims, or the steps of each CLAIM that is named. The exit status is 1 if
    any failed.

    \b
      proved   for all values of its symbols, given the standard facts it names
      checked  symbolically up to a stated n, or numerically to stated digits
      erratum  a counterexample refutes the printed form; the corrected one holds
      failed   a step was refuted, or could not be decided

    \b
    Examples:
      refbelts prove
      refbelts prove gaussian-coverage-bound
      refbelts prove --json
    """
    with showing_progress("Loading SymPy"):
        report = prove(*ids)
    if as_json:
        print_json(report.to_dict())
    elif ids:
        for number, claim in enumerate(report.claims):
            if number:
                click.echo()
            _print_claim(claim)
    else:
        _print_table(report)
    return 0 if report.passed else 1


def _width() -> int:
    """A pipe gets whole lines, for grep."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize


def _print(start: str, text: str) -> None:
    """Print text after `start`, wrapped so that it stays in its column."""
    indent = len(click.unstyle(start))
    room = max(_width() - indent, 20)
    lines = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
    click.echo((start + f"\n{'':{indent}}".join(lines)).rstrip())


def _status(claim: Claim) -> str:
    return click.style(f"{claim.status:<7}", fg=_COLOURS[claim.status])


def _equations(claim: Claim) -> str:
    numbers = ", ".join(map(str, claim.equations))
    return numbers and f"{'Eqs.' if len(claim.equations) > 1 else 'Eq.'} {numbers}"


def _print_table(report: Report) -> None:
    places = [_equations(claim) or claim.section for claim in report.claims]
    ids = max(len(claim.id) for claim in report.claims)
    where = max(map(len, places))
    head = f"{'claim':<{ids}}  status   {'where':<{where}}  "
    beside = _width() - len(head) >= _NARROWEST
    _print(head, "statement" if beside else "")
    for claim, place in zip(report.claims, places, strict=True):
        start = f"{claim.id:<{ids}}  {_status(claim)}  {place:<{where}}  "
        limited = claim.status != "failed" and claim.scope != "all values"
        if not beside:
            _print(start, "")
        _print(
            start if beside else "    ", claim.statement + f" [checked: {claim.scope}]" * limited
        )
    click.echo(f"\n{report}")
    _print("", "For the steps of a claim, and the facts that it rests on: refbelts prove CLAIM")


def _print_claim(claim: Claim) -> None:
    status = click.style(claim.status, fg=_COLOURS[claim.status])
    whose = "the corrected form: " if claim.status == "erratum" else ""
    _print("claim      ", claim.id)
    _print("statement  ", claim.statement)
    _print("where      ", ", ".join(filter(None, (claim.section, _equations(claim)))))
    _print(f"status     {status} ", "" if claim.status == "failed" else f"({whose}{claim.scope})")
    if claim.assumptions:
        _print("assumes    ", "; ".join(claim.assumptions))
    for number, fact in enumerate(claim.facts):
        _print(f"{'' if number else 'rests on':<11}", fact)
    click.echo()
    for step in claim.steps:
        _print_step(step)


def _print_step(step: Step) -> None:
    trusted = step.kind in ("given", "fact")
    mark = click.style("FAILS", fg="red") if not step.holds else "     " if trusted else "ok   "
    start = f"{mark} {step.kind:<14} {'  ' * step.depth}"
    _print(start, step.text)
    if step.detail:
        _print(" " * (len(click.unstyle(start)) + 2), step.detail)
