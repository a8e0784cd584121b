from functools import cache

import pytest

from refbelts import coverage
from refbelts.proofs import _claim as claim
from refbelts.proofs._catalogue import CLAIMS


@pytest.fixture(scope="package")
def runner():
    """One runner for all these tests, so that each claim is run once."""
    with pytest.MonkeyPatch.context() as patch:
        # The negative controls ask again for these, the slowest of the library's results.
        for name in ("gaussian_coverage_range", "poisson_coverage_range"):
            patch.setattr(coverage, name, cache(getattr(coverage, name)))
        yield claim.Runner()


@pytest.fixture(scope="package")
def outcomes(runner):
    return {id: runner.run(argument)[0] for id, argument in CLAIMS.items()}


@pytest.fixture
def _remembering(runner, monkeypatch):
    """Let `prove` use that runner too."""
    monkeypatch.setattr(claim, "Runner", lambda: runner)
