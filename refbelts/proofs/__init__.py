"""Go through the paper claim by claim, and say what a machine could establish.

docs/paper.md defines the statuses and lists the claims.
"""

from refbelts.proofs import _run
from refbelts.proofs._report import Claim, Report, Step

__all__ = ["Claim", "Report", "Step", "prove"]


def prove(*ids: str | int) -> Report:
    """Run the claims with these ids, or all of them. A claim that fails raises no error.

    The number of one of the paper's equations, such as "12", stands for all claims about it. Each
    claim gets the status "proved", "checked", "erratum" or "failed". The claims that it uses
    are run too, and are reported only if they are asked for.

    >>> report = prove("gaussian-x0", "quoted-karmen")
    >>> report.passed, [claim.status for claim in report.claims]
    (True, ['proved', 'checked'])
    >>> "Φ is strictly increasing" in report["gaussian-x0"].facts
    True
    >>> prove("6").claims
    (<Claim gaussian-x0 proved>,)
    """
    return Report(tuple(claim for claim, _ in _run.run(ids)))
