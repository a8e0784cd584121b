"""Go through the paper claim by claim, and say what a machine could establish.

docs/paper.md defines the statuses and lists the claims.
"""

import difflib as _difflib
import threading as _threading

from refbelts._base import progress as _progress
from refbelts._numerics.exact import refuse as _refuse
from refbelts.proofs._report import Claim, Report, Step

__all__ = ["Claim", "Report", "Step", "prove"]

# All runs share one private mpmath context, whose functions change its precision as they work.
_ONE_AT_A_TIME = _threading.Lock()


def prove(*ids: str) -> Report:
    """Run the claims with these ids, or all of them. A claim that fails raises no error.

    Each gets the status "proved", "checked", "erratum" or "failed". The claims that it uses are
    run too, and are reported only if they are asked for.

    >>> report = prove("gaussian-x0", "quoted-karmen")
    >>> report.passed, [claim.status for claim in report.claims]
    (True, ['proved', 'checked'])
    >>> "Φ is strictly increasing" in report["gaussian-x0"].facts
    True
    """
    with _ONE_AT_A_TIME:
        # These load SymPy.
        from refbelts.proofs._catalogue import CLAIMS
        from refbelts.proofs._claim import Runner

        for id in ids:
            if not isinstance(id, str):
                raise _refuse("claim", id, "is not text; give each id as an argument of its own")
            if id not in CLAIMS:
                near = _difflib.get_close_matches(id[:100].lower(), CLAIMS, 1)
                hint = f"try {near[0]}, or " if near else ""
                raise _refuse("claim", id, f"is unknown; {hint}give none to see them all")
        runner, chosen, claims = Runner(), dict.fromkeys(ids) or CLAIMS, []
        for done, id in enumerate(chosen):
            _progress.report("Claims", done, len(chosen))
            # The library's own stages would only flicker in place of the count of claims.
            with _progress.listening(None):
                claims.append(runner.run(CLAIMS[id])[0])
        return Report(tuple(claims))
