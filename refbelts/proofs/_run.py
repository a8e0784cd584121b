"""Find the claims that are asked for, and run them. SymPy is loaded only then."""

import difflib
import re
import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING

from refbelts._base import progress
from refbelts._inputs.exact import input_error
from refbelts.proofs._report import Claim

if TYPE_CHECKING:
    from refbelts.proofs._claim import Proof

# All runs share one private mpmath context, whose functions change its precision as they work.
_ONE_AT_A_TIME = threading.Lock()
_EQUATION = re.compile(r"(?:eq(?:uation)?\.?)? *\(?([0-9]{1,9})\)?", re.IGNORECASE)
SECTION = re.compile(r"(appendix|beyond)|(?:sec(?:tion)?\.?|§)[ -]?([0-9][0-9.]*)", re.IGNORECASE)


def run(names: Sequence[object]) -> "list[tuple[Claim, Proof]]":
    """Each claim that is named, once; or all claims."""
    with _ONE_AT_A_TIME:
        from refbelts.proofs._catalogue import CLAIMS
        from refbelts.proofs._claim import Runner

        chosen = dict.fromkeys(id for name in names for id in _ids(name)) or CLAIMS
        runner, results = Runner(), []
        for done, id in enumerate(chosen):
            progress.report("Claims", done, len(chosen))
            # The library's own stages would only flicker in place of the count of claims.
            with progress.listening(None):
                results.append(runner.run(CLAIMS[id]))
        return results


def _ids(name: object) -> list[str]:
    from refbelts.proofs._catalogue import CLAIMS, claims_in_section

    if type(name) is int and abs(name) < 10**9:
        name = str(name)
    if not isinstance(name, str):
        raise input_error("claim", name, "is not text; give each id as an argument of its own")
    if name in CLAIMS:
        return [name]
    last = max(number for each in CLAIMS.values() for number in each.equations)
    if match := _EQUATION.fullmatch(name):
        if found := [id for id, each in CLAIMS.items() if int(match[1]) in each.equations]:
            return found
        raise input_error("claim", name, f"is no equation of the paper; they run from 1 to {last}")
    if match := SECTION.fullmatch(name):
        if found := claims_in_section((match[1] or match[2]).lower()):
            return found
        raise input_error("claim", name, "is no section with claims; give sec2 to sec7 or appendix")
    near = difflib.get_close_matches(name[:100].lower(), [*CLAIMS, "appendix"], 1)
    kinds = f"give an id, a section such as sec6, or an equation's number from 1 to {last}"
    hint = f"try {near[0]}" if near else kinds
    raise input_error("claim", name, f"is unknown; {hint}, or give none to see them all")
