"""The golden files that come with refbelts, checked against their manifest."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from refbelts._inputs.exact import input_error
from refbelts.golden._model import Case, Suite, choose
from refbelts.golden._reader import (
    FormatError,
    damaged_file_error,
    member,
    parse,
    parse_json,
    read_bytes,
)

MANIFEST = "manifest.json"


def directory() -> Path:
    """Where the files are: inside the package in a wheel, and at the top of a checkout."""
    package = Path(__file__).parent
    packed, checkout = package / "data", package.parents[1] / "golden"
    return checkout if not packed.is_dir() and (checkout / MANIFEST).is_file() else packed


def suites() -> tuple[str, ...]:
    """Return the names of the golden suites.

    Returns
    -------
    tuple of str
        The names that `load` and `cases` take.

    Examples
    --------
    >>> suites()[:2]
    ('poisson-shortest', 'poisson-upper')
    """
    return tuple(_checksums())


def load(suite: str) -> Suite:
    """Load a golden suite, and verify its checksum.

    Parameters
    ----------
    suite : str
        A name from `suites`, such as "poisson-shortest".

    Returns
    -------
    Suite
        The suite's definition and all its cases.

    Raises
    ------
    InputError
        If there is no such suite, or its file is damaged or of a newer format.

    Examples
    --------
    >>> load("normal-ppf").outputs
    ('x',)
    """
    checksums = _checksums()
    if not isinstance(suite, str) or suite not in checksums:
        raise input_error(
            "suite", suite, f"is not a golden suite; choose from {', '.join(checksums)}"
        )
    path = directory() / f"{suite}.json"
    content = read_bytes(path)
    # Parsed first, since a newer format or a named fault says more than a checksum does.
    parsed = parse(content, path)
    if hashlib.sha256(content).hexdigest() != checksums[suite]:
        raise damaged_file_error(path, f"its checksum is not the one in {MANIFEST}")
    return parsed


def cases(
    suite: str, *, tags: str | Iterable[str] = (), skip_tags: str | Iterable[str] = ()
) -> tuple[Case, ...]:
    """Return the cases of a golden suite, selected by their tags.

    Parameters
    ----------
    suite : str
        A name from `suites`, such as "poisson-shortest".
    tags : str or iterable of str, optional
        Keep only the cases that have at least one of these tags. By default all are kept.
    skip_tags : str or iterable of str, optional
        Leave out the cases that have any of these tags. A tag of another suite is allowed here.

    Returns
    -------
    tuple of Case
        The selected cases, in the order of the file.

    Raises
    ------
    InputError
        If the suite or a tag is unknown.

    Examples
    --------
    >>> {case.inputs["n"] for case in cases("poisson-upper", tags="n-zero")}
    {'0'}
    >>> any(case.binary64 is None for case in cases("poisson-upper", skip_tags="no-binary64"))
    False
    """
    return choose(load(suite), tags, skip_tags)


def _checksums() -> dict[str, str]:
    path = directory() / MANIFEST
    try:
        entries = member(parse_json(read_bytes(path), path), "suites", dict, "the file")
        return {name: member(entry, "sha256", str, name) for name, entry in entries.items()}
    except FormatError as fault:
        raise damaged_file_error(path, fault) from None
