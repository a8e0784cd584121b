"""Regenerate the golden files byte for byte, or check that they have not drifted.

python tools/make_golden.py                  rewrite golden/
python tools/make_golden.py --check          write nothing; exit 1 if a file would change
python tools/make_golden.py normal-ppf c-nm  recompute only these suites
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from refbelts import RefbeltsError
from refbelts.golden._catalogue import SPECS, spec_of
from tools.golden_cases.generate import build_suite, regenerate


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="by default, all of them")
    parser.add_argument("--check", action="store_true", help="compare, and write nothing")
    parser.add_argument("--directory", type=Path, default=Path(__file__).parents[1] / "golden")
    options = parser.parse_args()
    try:
        names = [spec_of(name).name for name in options.suites or SPECS]
        with ProcessPoolExecutor() as pool:
            built = list(pool.map(build_suite, names))
        changed = regenerate(options.directory, built, write=not options.check)
    except RefbeltsError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    for name in changed:
        print(f"{'drifted' if options.check else 'wrote'}: {name}")
    print(
        f"{sum(len(suite.cases) for suite in built)} cases computed, {len(changed)} files differed"
    )
    return int(options.check and bool(changed))


if __name__ == "__main__":
    sys.exit(main())
