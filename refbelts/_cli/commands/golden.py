"""`refbelts golden`."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from refbelts import InputError, golden
from refbelts._cli import certify, options
from refbelts._cli.show import print_fields, print_json
from refbelts._files.atomic import replacing
from refbelts._inputs.exact import input_error
from refbelts.golden._model import FORMAT, choose
from refbelts.golden._store import directory
from refbelts.golden._writer import c_text, csv_text, json_text

#: Each format's file extension and writer.
_FORMATS: dict[str, tuple[str, Callable[[golden.Suite], str]]] = {
    "json": (".json", partial(json_text, answer_fields=True)),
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
@click.option("--force", is_flag=True, help="Replace files that exist.")
def export(
    names: tuple[str, ...],
    form: str | None,
    output: str | None,
    folder: str | None,
    tags: tuple[str, ...],
    skip_tags: tuple[str, ...],
    force: bool,
) -> None:
    """Write cases as JSON or CSV, with room for your answers, or as a C header.

    With --directory and no SUITE, every suite is written. --tag and --skip-tag may be repeated.

    \b
    Examples:
      refbelts golden export poisson-shortest -o cases.csv
      refbelts golden export gamma-tails --tag everyday --format csv
      refbelts golden export poisson-upper --format c -o poisson_upper.h
      refbelts golden export --directory vectors --format csv --skip-tag no-binary64
    """
    if folder is not None and output is not None:
        raise click.UsageError("Give --output or --directory, not both.")
    if folder is None and len(names) != 1:
        raise click.UsageError("Give one SUITE, or --directory for several.")
    ending, write = _FORMATS[form or _format_of(output)]
    texts = {
        suite.name: write(suite) for suite in _chosen(names or golden.suites(), tags, skip_tags)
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


def _chosen(
    names: tuple[str, ...], tags: tuple[str, ...], skip_tags: tuple[str, ...]
) -> list[golden.Suite]:
    """The suites that keep a case, with only those cases."""
    suites = [golden.load(name) for name in names]
    known = {tag for suite in suites for tag in suite.tags}
    chosen = []
    for suite in suites:
        # A tag that only other suites have is no mistake. `choose` refuses one that none has.
        wanted = [tag for tag in tags if tag in suite.tags or tag not in known]
        cases = choose(suite, wanted, skip_tags) if wanted or not tags else ()
        if cases:
            chosen.append(replace(suite, cases=cases))
    if not chosen:
        raise InputError("the tags leave no case to export; see 'refbelts golden list SUITE'")
    return chosen


def _write(texts: dict[Path, str], force: bool) -> None:
    for path in texts:
        # An earlier export may have a program's answers filled in.
        if path.is_file() and not force:
            raise InputError(f"{path} exists; give --force to replace it")
    for path, text in texts.items():
        with replacing(path) as stream:
            stream.write(text)
