"""Turn the options that choose cases into those cases, for a validation or an export."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from refbelts._base.errors import InputError
from refbelts._inputs.exact import input_error
from refbelts.golden import Case, Suite
from refbelts.golden._model import choose
from refbelts.golden._tags import TAGS
from refbelts.validate._live import cases_at, random_cases
from refbelts.validate._ranges import read_ranges
from refbelts.validate._settings import Settings
from refbelts.validate._space import Space


@dataclass(frozen=True)
class Selection:
    """The chosen cases."""

    cases: Sequence[Case]
    #: How many golden cases, or random draws, were outside the ranges.
    outside: int


def select_cases(suite: Suite, settings: Settings) -> Selection:
    """The cases for `at`, `random`, `seed`, `ranges`, `cases`, `tags` and `skip_tags`.

    Without `at` and `random` they are chosen among `suite.cases`. If none is left, it is an error.

    >>> from refbelts import golden
    >>> settings = Settings("normal-ppf", at=["p=0.5", "p=0.9"], ranges="p=:0.6")
    >>> [case.inputs for case in select_cases(golden.load("normal-ppf"), settings).cases]
    [{'p': '0.5'}]
    """
    settings.check_selection()
    ranges, offered, outside = read_ranges(settings.ranges, suite), list(suite.cases), 0
    if settings.at:
        offered = cases_at(suite, settings.at) or offered
    elif settings.drawn:
        offered, outside = random_cases(Space(suite.name, ranges), *settings.drawn)
    wanted = set(settings.case_ids)
    if unknown := wanted - {case.id for case in offered}:
        remedy = "copy an id from a report, with the same --random and --seed if it had them"
        raise input_error("case", min(unknown), f"is not a case of {suite.name}; {remedy}")
    tagged = with_tags(suite, settings, offered)
    chosen = [case for case in tagged if not wanted or case.id in wanted]
    inside = [case for case in chosen if ranges.admit(case)]
    if not inside:
        raise nothing_left_error(settings)
    return Selection(inside, outside + len(chosen) - len(inside))


def with_tags(suite: Suite, settings: Settings, cases: Sequence[Case]) -> Sequence[Case]:
    """Those cases that `tags` and `skip_tags` choose. A live case may have any suite's tags."""
    tags = {**TAGS, **suite.tags} if settings.live else suite.tags
    return choose(replace(suite, tags=tags, cases=tuple(cases)), *settings.tag_lists)


def nothing_left_error(settings: Settings) -> InputError:
    """The error for a choice that no case meets."""
    remedy = f"see 'refbelts golden list {settings.suite}'"
    if settings.drawn:
        remedy = "widen --range, and choose only by tags that follow from a case's numbers"
    elif settings.ranges:
        remedy = "widen --range, or give --random N for fresh cases inside it"
    return InputError(f"the choice leaves no case; {remedy}")
