"""Time `refbelts table` and the reader. Each run is a process of its own, as a user's would be."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    """What one run took. Its workers count towards the processor time."""

    wall: float
    processor: float
    mebibytes: float


def cost(*arguments: object) -> Cost:
    """Run Python with these arguments."""
    start = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    mebibytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, mebibytes)


def fresh_cost(*arguments: object) -> Cost:
    """`cost`, from a small parent: a child's peak memory starts at that of its parent."""
    printed = subprocess.check_output([sys.executable, __file__, *map(str, arguments)])
    return Cost(*map(float, printed.split()))


def catalogue(folder: Path, rows: int, jobs: int, places: int = 9) -> tuple[Cost, bytes]:
    """The cost and the output for a seeded catalogue. With 9 places, no row is repeated."""
    rng, source, output = random.Random(rows), folder / "in.csv", folder / "out.csv"
    lines = (f"S{k},{rng.randint(0, 60)},{rng.uniform(0, 30):.{places}f}\n" for k in range(rows))
    source.write_text("name,n,background\n" + "".join(lines))
    taken = fresh_cost("-m", "refbelts", "table", source, "-o", output, "--jobs", jobs)
    return taken, output.read_bytes()


def reading(folder: Path, events: int) -> float:
    """The processor time to read a file of one ratio a line."""
    from refbelts._files.reader import Hints
    from refbelts._tables.events import read_events

    rng, source = random.Random(events), folder / "ratios.txt"
    source.write_text("".join(f"{rng.expovariate(1 / 3)}\n" for _ in range(events)))
    start = time.process_time()
    read_events(str(source), Hints(), print)
    return time.process_time() - start


def tables(exponent: int = 5) -> None:
    """Catalogues with n ≤ 60 and b ≤ 30, at 20 digits. Two jobs need two idle cores."""

    def row(work: str, seconds: float, ratio: str) -> None:
        print(f"| {work} | {seconds:.3g} s | {ratio} |", flush=True)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, _ = catalogue(folder, 10 ** (exponent - 1), 1)
        row(f"table of 10^{exponent - 1} rows", small.processor, f"{small.mebibytes:.0f} MiB")
        large, serial = catalogue(folder, 10**exponent, 1)
        row(
            f"table of 10^{exponent} rows",
            large.processor,
            f"{large.processor / small.processor:.1f}x the time and "
            f"{large.mebibytes / small.mebibytes:.2f}x the memory of a tenth",
        )
        both, parallel = catalogue(folder, 10**exponent, 2)
        if parallel != serial:
            raise SystemExit("two jobs wrote other bytes than one")
        row("the same on two jobs", both.wall, f"{large.wall / both.wall:.2f}x one job's speed")
        repeated, _ = catalogue(folder, 10**exponent, 1, places=0)
        speed = 10 * small.processor / repeated.processor
        row(
            f"10^{exponent} rows, of 1,900 kinds", repeated.processor, f"{speed:.0f}x as fast a row"
        )
        few, many = (reading(folder, 10**power) for power in (exponent, exponent + 1))
        row(f"reading 10^{exponent + 1} ratios", many, f"{many / few:.1f}x the time of a tenth")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(*cost(*sys.argv[1:]))
    else:
        tables()
