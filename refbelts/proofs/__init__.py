"""Check the paper's equations, theorems and numbers by computer algebra.

docs/paper.md defines the statuses and lists the claims.
"""

from refbelts.proofs import _run
from refbelts.proofs._report import Claim, Report, Step

__all__ = ["Claim", "Report", "Step", "prove"]


def prove(*ids: str | int) -> Report:
    """Check claims of the paper with SymPy.

    A claim that fails raises no error: it gets the status "failed". The claims that a claim cites
    are checked too, but are in the report only if they are asked for.

    Parameters
    ----------
    *ids : str or int
        The id of a claim, such as "gaussian-x0", or the number of one of the paper's equations,
        which stands for every claim about it. A section, such as "sec6", "sec4.1" or "appendix",
        stands for its claims, and "beyond" for those on other models. With none, all are checked.

    Returns
    -------
    Report
        The claims, in the order asked for, each with its status and its steps.

    Raises
    ------
    InputError
        If an id, an equation or a section is unknown.

    References
    ----------
    B. P. Roe and M. B. Woodroofe, "Setting Confidence Belts", arXiv:hep-ex/0007048.

    Examples
    --------
    >>> report = prove("gaussian-x0", "quoted-karmen")
    >>> report.passed, [claim.status for claim in report.claims]
    (True, ['proved', 'checked'])
    >>> "Φ is strictly increasing" in report["gaussian-x0"].facts
    True
    >>> prove("6").claims
    (<Claim gaussian-x0 proved>,)
    """
    return Report(tuple(claim for claim, _ in _run.run(ids)))
