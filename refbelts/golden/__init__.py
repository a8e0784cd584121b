"""Read the golden files: reference values at 50 digits, for testing other implementations.

docs/golden.md specifies the files. In a pytest suite::

    @pytest.mark.parametrize("case", golden.cases("poisson-shortest", tags="everyday"), ids=str)
    def test_upper_end(case):
        _, upper = my_interval(**case.binary64_inputs)
        assert upper == pytest.approx(float(case.binary64["upper"]), rel=1e-9)
"""

from refbelts.golden._model import Case, Suite
from refbelts.golden._reader import read
from refbelts.golden._store import cases, load, suites

__all__ = ["Case", "Suite", "cases", "load", "read", "suites"]
