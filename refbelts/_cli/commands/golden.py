"""`refbelts golden`."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from refbelts import InputError, golden
from refbelts._cli import certify, options
from refbelts._cli.progress import showing_progress
from refbelts._cli.show import print_fields, print_json
from refbelts._files.atomic import replacing
from refbelts._inputs.exact import input_error
from refbelts.golden._model import FORMAT
from refbelts.golden._store import directory
from refbelts.golden._writer import Conditions, c_text, csv_text, json_text

#: Each format's file extension and writer.
_FORMATS: dict[str, tuple[str, Callable[[golden.Suite, Conditions], str]]] = {
    "json": (".json", partial(json_text, export=True)),
    "csv": (".csv", csv_text),
    "c": (".h", c_text),
}


@click.group("golden")
def command() -> None:
    """Reference values at 50 digits, to test other codes.

    \b
    Examples:
      refbelts golden list
      refbelts golden export poisson-shortest -o cases.csv
      refbelts golden certify gamma-tails
    """


command.add_command(certify.command)


@command.command("list")
@click.argument("suite", required=False)
@options.json_option
def list_suites(suite: str | None, as_json: bool) -> None:
    """List the suites, or define one SUITE and its tags.

    \b
    Examples:
      refbelts golden list
      refbelts golden list poisson-feldman-cousins
    """
    names = golden.suites() if suite is None else [suite]
    summaries = [_summary(golden.load(name)) for name in names]
    if as_json:
        print_json({"format": FORMAT, "suites": summaries})
    elif suite is None:
        rows = [("suite", "cases  evidence       inputs -> outputs")]
        for each in summaries:
            evidence = min(each["evidence"], default="")  # "cross-checked" sorts first.
            rows.append((each["suite"], f"{each['cases']:>5}  {evidence:<13}  {_signature(each)}"))
        print_fields(*rows)
    else:
        _describe(summaries[0])


def _summary(suite: golden.Suite) -> dict[str, Any]:
    counts = Counter(tag for case in suite.cases for tag in case.tags)
    return {
        "suite": suite.name,
        "file": str(directory() / f"{suite.name}.json"),
        "definition": suite.definition,
        "digits": suite.digits,
        "inputs": suite.inputs,
        "outputs": suite.outputs,
        "cases": len(suite.cases),
        "evidence": Counter(case.evidence for case in suite.cases),
        "tags": {tag: {"cases": counts[tag], "meaning": text} for tag, text in suite.tags.items()},
    }


def _signature(summary: dict[str, Any]) -> str:
    return f"{', '.join(summary['inputs'])} -> {', '.join(summary['outputs'])}"


def _describe(summary: dict[str, Any]) -> None:
    evidence = ", ".join(f"{count} {kind}" for kind, count in summary["evidence"].items())
    print_fields(
        ("suite", summary["suite"]),
        ("function", _signature(summary)),
        ("cases", f"{summary['cases']} at {summary['digits']} digits: {evidence}"),
        ("file", summary["file"]),
    )
    page = click.HelpFormatter()
    with page.section("Definition"):
        page.write_text(summary["definition"])
    with page.section("Tags"):
        page.write_dl([(f"{t} ({v['cases']})", v["meaning"]) for t, v in summary["tags"].items()])
    click.echo("\n" + page.getvalue(), nl=False)


@command.command("export")
@click.argument("names", nargs=-1, metavar="[SUITE]...")
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_FORMATS), case_sensitive=False),
    help="[default: by FILE's ending; json if there is no FILE]",
)
@click.option("-o", "--output", metavar="FILE", help="Write one suite here, in place of printing.")
@click.option("--directory", "folder", metavar="DIR", help="Write a file for each suite here.")
@click.option("--tag", "tags", multiple=True, metavar="TAG", help="Only cases with this tag.")
@click.option("--skip-tag", "skip_tags", multiple=True, metavar="TAG", help="No cases with it.")
@click.option("--case", "cases", multiple=True, metavar="ID", help="Only the case with this id.")
@click.option("--range", "ranges", multiple=True, metavar="NAME=LOW:HIGH", help="Only inside this.")
@click.option("--at", multiple=True, metavar="NAME=VALUE,...", help="One case with these inputs.")
@click.option("--random", metavar="N", help="Compute N fresh cases, in place of the files' cases.")
@click.option("--seed", metavar="S", help="The seed of those cases. [default: a new one]")
@click.option("--conditioned", is_flag=True, help="Add the condition number of each output.")
@click.option("--force", is_flag=True, help="Replace files that exist.")
def export(
    names: tuple[str, ...],
    form: str | None,
    output: str | None,
    folder: str | None,
    tags: tuple[str, ...],
    skip_tags: tuple[str, ...],
    conditioned: bool,
    force: bool,
    **choice: Any,
) -> None:
    """Write cases as JSON or CSV, with room for your answers, or as a C header.

    With --directory and no SUITE, every suite is written. --case, --range, --at and --random
    choose the cases of one SUITE, as they do for 'refbelts validate'. Fresh cases are proved if
    python-flint is installed. --tag, --skip-tag, --case, --range and --at may be repeated.

    \b
    Examples:
      refbelts golden export poisson-shortest -o cases.csv
      refbelts golden export gamma-tails --tag everyday --format csv
      refbelts golden export poisson-upper --format c -o poisson_upper.h
      refbelts golden export --directory vectors --format csv --skip-tag no-binary64
      refbelts golden export gamma-tails --at a=1e12,x=999995e6 --conditioned -o found.h
      refbelts golden export poisson-upper --random 500 --seed 1 --range n=0:100 -o mine.csv
    """
    from refbelts._cli import export_cases
    from refbelts.validate._settings import Settings

    choice = {name: value for name, value in choice.items() if value not in (None, ())}
    if choice and len(names) != 1:
        raise click.UsageError("--case, --range, --at, --random and --seed need one SUITE.")
    if folder is not None and output is not None:
        raise click.UsageError("Give --output or --directory, not both.")
    if folder is None and len(names) != 1:
        raise click.UsageError("Give one SUITE, or --directory for several.")
    ending, write = _FORMATS[form or _format_of(output)]
    with showing_progress():
        if choice:
            settings = Settings(names[0], tags=tags, skip_tags=skip_tags, **choice)
            suites = [export_cases.selected(settings)]
        else:
            suites = export_cases.tagged(names or golden.suites(), tags, skip_tags)
        texts = {
            suite.name: write(suite, export_cases.conditions(suite) if conditioned else None)
            for suite in suites
        }
    if folder is not None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        _write({Path(folder, name + ending): text for name, text in texts.items()}, force)
    elif output in (None, "-"):
        click.echo(texts[names[0]], nl=False)
    else:
        _write({Path(str(output)): texts[names[0]]}, force)


def _format_of(output: str | None) -> str:
    if output is None or output == "-":
        return "json"
    for form, (ending, _) in _FORMATS.items():
        if Path(output).suffix.lower() == ending:
            return form
    remedy = "end it in .csv, .json or .h, or give --format"
    raise input_error("the output", output, f"has no known format; {remedy}")


def _write(texts: dict[Path, str], force: bool) -> None:
    for path in texts:
        # An earlier export may have a program's answers filled in.
        if path.is_file() and not force:
            raise InputError(f"{path} exists; give --force to replace it")
    for path, text in texts.items():
        with replacing(path) as stream:
            stream.write(text)
