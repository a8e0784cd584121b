"""The objects that a golden file is read into."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from refbelts._base.moved import set_module
from refbelts._inputs.exact import input_error
from refbelts.golden._inputs import Inputs, as_doubles
from refbelts.golden._tags import TAGS

#: The layout of the suite files, the manifest and the JSON export.
FORMAT = 1
#: The newest edition of the files. A release that adds cases gives them the next number.
EDITION = 2


@set_module("refbelts.golden")
@dataclass(frozen=True)
class Case:
    """A set of inputs with its reference values, all as decimal strings.

    `cases`, `load` and `read` make these. `str()` gives the id.

    Parameters
    ----------
    id : str
        A name that no release changes.
    suite : str
        The name of its suite.
    inputs : mapping
        The exact inputs by name. A list, such as `ratios` or `counts`, is a tuple of strings.
    expected : mapping
        The outputs by name, for the exact inputs.
    binary64 : mapping or None
        The outputs for `binary64_inputs`, or None if those are outside the domain.
    tags : tuple of str
        What the case tests. `Suite.tags` explains each tag.
    evidence : {"enclosed", "cross-checked"}
        Whether the digits are proved in ball arithmetic, which is "enclosed".
    edition : int
        The edition of the golden files that added it. The first is 1, and each release that adds
        cases starts a new one. It is also 1 for a case that is in no golden file.

    Examples
    --------
    >>> from refbelts import golden
    >>> case = golden.cases("poisson-shortest")[0]
    >>> case.inputs
    {'n': '0', 'background': '2.88', 'cl': '0.9'}
    >>> case.expected["upper"]
    '2.3025850929940456840179914546843642076011014886288'
    """

    #: A name that no release changes.
    id: str
    #: The name of its suite.
    suite: str
    #: Exact values. A list is a tuple of strings.
    inputs: Inputs = field(hash=False)
    #: The answer for the exact inputs.
    expected: Mapping[str, str] = field(hash=False)
    #: The answer for `binary64_inputs`, or None if those are outside the domain.
    binary64: Mapping[str, str] | None = field(hash=False)
    #: The reasons for the case, which `Suite.tags` explains.
    tags: tuple[str, ...]
    #: "enclosed" if the independent checker proves its digits.
    evidence: Literal["enclosed", "cross-checked"]
    #: The edition of the golden files that added it.
    edition: int = 1

    @property
    def binary64_inputs(self) -> dict[str, Any]:
        """The inputs rounded to the nearest doubles.

        Returns
        -------
        dict
            Each input as a float, or a list of floats. A count is an int.

        Examples
        --------
        >>> from refbelts import golden
        >>> golden.cases("poisson-shortest")[0].binary64_inputs
        {'n': 0, 'background': 2.88, 'cl': 0.9}
        """
        return as_doubles(self.inputs)

    def __str__(self) -> str:
        return self.id


@set_module("refbelts.golden")
@dataclass(frozen=True)
class Suite:
    """The cases of one function, with its definition.

    `load` and `read` make these.

    Parameters
    ----------
    name : str
        The suite's name, such as "poisson-shortest".
    definition : str
        The function that it records, in words.
    digits : int
        The number of significant digits of each output.
    inputs, outputs : tuple of str
        The names of the function's inputs and outputs, in order.
    tags : mapping
        The meaning of each tag that its cases have.
    cases : tuple of Case
        The cases, in the order of the file.

    Examples
    --------
    >>> from refbelts import golden
    >>> suite = golden.load("gamma-tails")
    >>> suite.inputs, suite.outputs, suite.digits
    (('a', 'x'), ('p', 'q'), 50)
    """

    name: str
    #: The function that it records, in words.
    definition: str = field(repr=False)
    #: The significant digits of each answer.
    digits: int
    #: The inputs' names, in order.
    inputs: tuple[str, ...]
    #: The outputs' names, in order.
    outputs: tuple[str, ...]
    #: What each tag of its cases means.
    tags: Mapping[str, str] = field(hash=False, repr=False)
    cases: tuple[Case, ...] = field(repr=False)


def choose(
    suite: Suite, tags: str | Iterable[str] = (), skip_tags: str | Iterable[str] = ()
) -> tuple[Case, ...]:
    """The cases with any of `tags` (all, if there are none) and with none of `skip_tags`."""
    wanted, unwanted = ([t] if isinstance(t, str) else list(t) for t in (tags, skip_tags))
    # One list of tags to skip may serve every suite, but a misspelt tag must not pass unseen.
    unknown = [tag for tag in wanted if tag not in suite.tags]
    unknown += [tag for tag in unwanted if tag not in suite.tags and tag not in TAGS]
    if unknown:
        choices = ", ".join(suite.tags)
        raise input_error("tag", unknown[0], f"is not a tag of {suite.name}; choose from {choices}")
    return tuple(
        case
        for case in suite.cases
        if (not wanted or set(wanted) & set(case.tags)) and not set(unwanted) & set(case.tags)
    )
