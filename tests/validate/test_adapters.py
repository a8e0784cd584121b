import shutil
from pathlib import Path

import pytest

from refbelts import golden
from refbelts.validate import check

ADAPTERS = Path(__file__).parents[2] / "tools" / "adapters"


@pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")
def test_the_javascript_example_speaks_the_protocol():
    command = ["node", ADAPTERS / "poisson_upper.js"]
    report = check("poisson-upper", command=command, tags=["everyday", "extreme-n"], rtol=1e-12)
    for case in report["cases"]:
        assert case["status"] == ("unsupported" if "extreme-n" in case["tags"] else "passed")


@pytest.mark.slow
def test_astropys_interval_is_called_without_an_adapter():
    inputs = {"n": "10", "background": "3", "cl": "0.9"}
    [case] = [case for case in golden.cases("poisson-shortest") if case.inputs == inputs]
    # Without SciPy, astropy solves to a tolerance of 1e-4.
    function = (
        "astropy.stats:poisson_conf_interval("
        "n, 'kraft-burrows-nousek', background=background, confidence_level=cl)"
    )
    report = check("poisson-shortest", function, cases=case.id, atol=0.01, timeout=120)
    assert report["counts"]["passed"] == 1
