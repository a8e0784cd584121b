"""Choose the cases that `refbelts golden export` writes, and prove those that are not golden."""

from dataclasses import replace
from importlib.util import find_spec

from refbelts import InputError, RefbeltsError, golden
from refbelts._base import progress
from refbelts._cli.file_options import warn
from refbelts.golden._catalogue import spec_of
from refbelts.golden._compute import assemble
from refbelts.golden._model import choose
from refbelts.validate._conditioning import condition_numbers
from refbelts.validate._selection import select_cases
from refbelts.validate._settings import Settings


def tagged(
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


def selected(settings: Settings) -> golden.Suite:
    """One suite, with the cases that `refbelts validate` would run under the same flags."""
    suite = golden.load(settings.suite)
    cases = list(select_cases(suite, settings).cases)
    if not settings.live:
        return replace(suite, cases=tuple(cases))
    if settings.drawn and settings.seed is None:
        warn(f"to draw these cases again, give --seed {settings.drawn[1]}")
    if settings.drawn and len(cases) < settings.drawn[0] and not settings.cases:
        warn(f"the ranges and tags leave only {len(cases)} of the {settings.drawn[0]} cases")
    if settings.at:
        cases = [replace(case, tags=("given", *case.tags)) for case in cases]
    return assemble(spec_of(suite.name), _proved(cases, suite.digits))


def _proved(cases: list[golden.Case], digits: int) -> list[golden.Case]:
    """The cases, with the evidence "enclosed" for each that Arb proves now."""
    if not find_spec("flint"):
        warn('the cases are not proved, since that needs Arb; run: pip install "python-flint"')
        return cases
    from refbelts._certify.claims import case_claims
    from refbelts._certify.judge import judge

    judged = []
    for number, case in enumerate(cases):
        progress.report("Proving", number, len(cases))
        findings = [finding for claim in case_claims(case, digits) for finding in judge(claim)]
        for finding in findings:
            complaint = f"{finding.label}: {finding.output} is {finding.verdict}: {finding.reason}"
            if finding.verdict == "refuted":
                raise RefbeltsError(f"{complaint}; please report this fault, with {case.inputs}")
            warn(complaint)
        judged.append(case if findings else replace(case, evidence="enclosed"))
    return judged


def conditions(suite: golden.Suite) -> dict[str, dict[str, float]]:
    """The condition numbers of each case's outputs, by its id."""
    numbers = {}
    for done, case in enumerate(suite.cases):
        progress.report(f"Condition numbers of {suite.name}", done, len(suite.cases))
        numbers[case.id] = condition_numbers(case)
    return numbers
