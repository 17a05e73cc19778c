"""Times `mddf count` against toulbar2 on XCSP 2.1 catalogs, and the refresh of valid values."""

import argparse
import contextlib
import re
import tempfile
from pathlib import Path

from bench.common import instances, process
from bench.common.instances import BenchError
from bench.common.refresh import refresh_times
from bench.common.report import Column, Table, median, ratio
from bench.common.solvers import Mddf

TOULBAR2 = ["-a", "-O=-3", "-B=1", "-hbfs:", "-nopre", "-ub=1"]
TIME_LIMIT = 60
# The prices of `big.xml` are in `big-prices.xml`.
PRICES = "-prices"


def timed(command: process.Command, pattern: str) -> tuple[float | None, int | None]:
    """The seconds and the count, or nothing if the command prints no count."""
    finished = process.run(command, TIME_LIMIT, measures_memory=False)
    found = finished and re.search(pattern, finished.output, re.MULTILINE)
    return (finished.seconds, int(found[1])) if finished and found else (None, None)


def compare(mddf: Mddf, path: Path, repeats: int) -> tuple[float | None, float | None]:
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(timed([mddf.path, "count", path], r"^(\d+)$"))
        theirs.append(timed(["toulbar2", path, *TOULBAR2], r"^Number of solutions\s*: =\s*(\d+)"))
    exact, other = ours[0][1], theirs[0][1]
    # toulbar2 prints its count through a double.
    if exact is None or (other is not None and abs(exact - other) > exact >> 52):
        raise BenchError(f"{path}: mddf counts {exact}, and toulbar2 {other}")
    return median(run[0] for run in ours), median(run[0] for run in theirs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=5, help="default: %(default)s")
    arguments = parser.parse_args()
    found = instances.find(arguments.folder)
    found = {name: instances.uncompressed(path).resolve() for name, path in found.items()}
    prices = {name: found.pop(name + PRICES) for name in list(found) if name + PRICES in found}
    paths, mddf = list(found.values()), Mddf.build()
    refreshes = refresh_times(paths)
    # toulbar2 leaves a file `sol` where it runs.
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        times = [compare(mddf, path, arguments.repeats) for path in paths]
    columns = [
        Column("count, s", [ours for ours, _ in times], 3),
        Column("toulbar2, s", [theirs for _, theirs in times], 3),
        Column("toulbar2 ÷ mddf", [ratio(theirs, ours) for ours, theirs in times], 1),
        Column("median refresh, ms", [float(row["median_ms"]) for row in refreshes], 3),
        Column("worst refresh, ms", [float(row["worst_ms"]) for row in refreshes]),
    ]
    print(Table("Catalogs", list(found), columns).markdown())
    if prices:
        words = [it for name in prices for it in (f"--prices={prices[name]}", str(found[name]))]
        rows = refresh_times(words)
        columns = [
            Column(title, [float(row[key]) for row in rows], 2)
            for title, key in [
                ("load, ms", "prepare_ms"),
                ("median refresh, ms", "median_ms"),
                ("worst refresh, ms", "worst_ms"),
            ]
        ]
        print(Table("With prices", list(prices), columns).markdown())
    return 0
