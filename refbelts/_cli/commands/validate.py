"""`refbelts validate`."""

from typing import Any

import click

from refbelts import RefbeltsError
from refbelts._cli import options
from refbelts._cli.file_options import file_options, warn
from refbelts._cli.progress import showing_progress
from refbelts.validate import _run as run
from refbelts.validate._arithmetic import INPUT_FORMATS
from refbelts.validate._output import TEXT_FORMATS, OutputFiles
from refbelts.validate._settings import RTOL, SINGLES_RTOL, TIMEOUT, Settings
from refbelts.validate._suite_names import load_suite
from refbelts.validate._templates import LANGUAGES, template


@click.command("validate")
@click.option("--suite", required=True, metavar="NAME", help="See 'refbelts golden list'.")
@click.option(
    "--python",
    "function",
    metavar="'MODULE:CALL'",
    help="A call or a function, in a module or a file.",
)
@click.option("--command", metavar="'PROGRAM ARGS'", help="A program that speaks JSON lines.")
@click.option("--library", metavar="FILE", help="A shared library, with --prototype.")
@click.option("--prototype", metavar="'C TEXT'", help="Its function, in the suite's names.")
@click.option("--results", metavar="FILE", help="A filled-in export, or your inputs and answers.")
@click.option("--arrays", is_flag=True, help="Call the function once, on arrays of all the cases.")
@click.option("--interpreter", metavar="PATH", help="The Python that is to run the function.")
@click.option("--arguments", metavar="YOURS=OURS,...", help="The function's names for the inputs.")
@click.option("--returns", metavar="NAME,...", help="The outputs that the code gives, in order.")
@click.option(
    "--template",
    "language",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    help="Print a program to fill in, and stop.",
)
@click.option(
    "--inputs",
    type=click.Choice(list(INPUT_FORMATS)),
    help="Whether the program rounds its inputs to doubles or singles. [default: binary64]",
)
@click.option(
    "--rtol",
    metavar="R",
    help=f"The relative error allowed. [default: {RTOL}; {SINGLES_RTOL} for binary32]",
)
@click.option("--atol", metavar="A", help="The absolute error allowed besides. [default: 0]")
@click.option(
    "--conditioned", is_flag=True, help="Also allow what moving each input by rtol would change."
)
@click.option("--tag", "tags", multiple=True, metavar="TAG", help="Only cases with such a tag.")
@click.option("--skip-tag", "skip_tags", multiple=True, metavar="TAG", help="No cases with it.")
@click.option("--case", "cases", multiple=True, metavar="ID", help="Only the case with this id.")
@click.option("--range", "ranges", multiple=True, metavar="NAME=LOW:HIGH", help="Only inside this.")
@click.option("--at", multiple=True, metavar="NAME=VALUE,...", help="One case with these inputs.")
@click.option("--known-failures", metavar="FILE", help="Lines of a case's id and a reason.")
@click.option(
    "--save-failures", metavar="FILE", help="Write such a file from this run, or refresh it."
)
@click.option("--baseline", metavar="REPORT.json", help="Also fail if a case is worse than there.")
@click.option("--random", metavar="N", help="Compute N fresh cases, in place of the files' cases.")
@click.option("--hunt", metavar="N", help="Spend N fresh cases searching for the largest error.")
@click.option("--seed", metavar="S", help="The seed of those cases. [default: a new one]")
@click.option("--timeout", metavar="T", help=f"Seconds for each case. [default: {TIMEOUT}]")
@click.option(
    "-o",
    "--output",
    multiple=True,
    metavar="OUT",
    help="Also write .json, .xml (JUnit), .md or .txt, or a plot as .png, .svg or .pdf.",
)
@options.json_option
@file_options
def command(as_json: bool, language: str | None, **flags: Any) -> int:
    """Find how many of another program's digits are right.

    Give one of --python, --library, --command and --results. --python takes a call that is written
    in the suite's inputs, or the name of a function that takes them by keyword. A command reads a
    line {"id", "suite", "inputs"} for each case, and answers with a line such as {"id", "lower",
    "upper"}; --template writes one.

    An output passes if its error is at most atol + rtol times the true value; so a true zero
    allows only atol. --tag, --skip-tag, --case, --range, --at and -o may be repeated. The exit
    status is 0 for a pass, 1 for a failure, and 2 if nothing could be judged.

    \b
    Examples:
      refbelts validate --suite poisson-upper --python 'mylib:limit(n, background, alpha=1 - cl)'
      refbelts validate --suite poisson-shortest --python limits.py:interval --arrays
      refbelts validate --suite poisson-upper --library ./libkbn.so \\
          --prototype 'double limit(int n, double background, double cl)'
      refbelts validate --suite poisson-upper --template fortran > program.f90
      refbelts validate --suite poisson-upper --command 'node upper.js' --tag everyday
      refbelts validate --suite gamma-tails --results cases.csv -o junit.xml -o digits.png
      refbelts validate --suite normal-ppf --python mylib:ppf --random 500 --seed 1
      refbelts validate --suite poisson-upper --python mylib:limit --range n=0:100 --hunt 2000
    """
    settings = Settings(**options.given(flags))
    if language is not None:
        bare = Settings(settings.suite, returns=settings.returns)
        if settings != bare or as_json:
            raise click.UsageError("--template takes only --suite and --returns, and prints.")
        click.echo(template(language, load_suite(settings.suite), settings.returns), nl=False)
        return 0
    files = OutputFiles(settings, warn)
    with showing_progress("Validating"):
        report = run.validate(settings, warn, files.saved_failures)
    try:
        click.echo(TEXT_FORMATS["json" if as_json else "txt"](report), nl=False)
    finally:
        files.write(report)
    if not report.judged:
        raise RefbeltsError("nothing was judged: every case is unsupported or has no answer")
    return 0 if report.passed else 1
