"""`refbelts golden certify`."""

import sys
from glob import glob
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import click

from refbelts import InputError
from refbelts._base import progress
from refbelts._base.extras import require
from refbelts._cli.file_options import printable
from refbelts._cli.progress import showing_progress
from refbelts._files.source import read_whole
from refbelts._inputs.exact import shown

if TYPE_CHECKING:
    from refbelts._certify.claims import Group
    from refbelts._certify.judge import Finding

#: Windows allows a pool no more processes than this.
_MAX_WINDOWS_JOBS = 61


@click.command("certify")
@click.argument("targets", nargs=-1, metavar="[SUITE|FILE|-]...")
@click.option(
    "-j",
    "--jobs",
    type=click.IntRange(1, 256),
    default=1,
    metavar="N",
    help="Work in this many processes. [default: 1]",
)
def command(targets: tuple[str, ...], jobs: int) -> int:
    """Prove with independent ball arithmetic that digits are right.

    Give names of suites, golden files, files with your own --json results, or the JSON that
    'refbelts table' writes; - is standard input. With none, every golden case is certified. The
    exit status is 0 if all is proved, 1 if something is refuted or not established, and 2 if the
    check could not run.

    \b
    Examples:
      refbelts golden certify --jobs 2
      refbelts golden certify poisson-shortest gamma-tails
      refbelts poisson 1e18 -b 3 --digits 40 --json | refbelts golden certify -
      refbelts table sources.csv -o limits.json; refbelts golden certify limits.json
    """
    require("flint", "certify")
    groups = _groups(targets)
    with showing_progress():
        verdicts = _judge_all(groups, jobs)
    failed = 0
    for group, findings in zip(groups, verdicts, strict=True):
        problems = [group.mismatch] if group.mismatch else []
        problems += [f"{f.label}: {f.output} is {f.verdict}: {f.reason}" for f in findings]
        for line in dict.fromkeys(problems):
            _echo(line)
        _echo(f"{'NOT PROVED' if problems else 'proved'}: {group.title}")
        if problems:
            failed += 1
    if len(groups) > 1:
        _echo(f"{failed} of {len(groups)} not proved" if failed else f"all {len(groups)} proved")
    return 1 if failed else 0


def _groups(targets: tuple[str, ...]) -> "list[Group]":
    from refbelts import golden
    from refbelts._certify.claims import suite_group
    from refbelts._cli.certify_files import file_groups

    groups = []
    for target in dict.fromkeys(targets) or golden.suites():
        if target == "-":
            groups += file_groups(read_whole("-", "standard input"), "standard input")
        elif not targets or target in golden.suites():
            groups.append(suite_group(golden.load(target), target))
        elif paths := [target] if Path(target).exists() else sorted(glob(target)):
            # The shells of Windows leave a pattern such as *.json for the program to expand.
            for path in paths:
                groups += file_groups(read_whole(path, path), path)
        else:
            remedy = "'refbelts golden list' names the suites"
            raise InputError(f"{shown(target)} is neither a suite nor a file; {remedy}")
    return groups


def _judge_all(groups: "list[Group]", jobs: int) -> "list[list[Finding]]":
    from refbelts._certify.judge import judge
    from refbelts._tables.workers import start_workers

    claims = [claim for group in groups for claim in group.claims]
    done = []
    if sys.platform == "win32":
        jobs = min(jobs, _MAX_WINDOWS_JOBS)
    with start_workers(min(jobs, len(claims)) or 1, None, lambda warning: None) as workers:
        pool = workers.executor
        for findings in pool.map(judge, claims, chunksize=8) if pool else map(judge, claims):
            done.append(findings)
            progress.report("Certifying", len(done), len(claims))
    each = iter(done)
    return [[f for found in islice(each, len(group.claims)) for f in found] for group in groups]


def _echo(line: str) -> None:
    click.echo(printable(line))
