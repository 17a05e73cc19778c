"""Times `mddf count` against d4 and Ganak on DIMACS files, and the refresh of valid values.

Each time is that of the whole process, and the solvers take each file in turn. A peer runs in
Python, and its start-up on a formula of one variable is taken off. They need
bench/requirements.txt.
"""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from bench.common import instances, process
from bench.common.instances import BenchError, words
from bench.common.refresh import refresh_times
from bench.common.report import Column, Table, median, ratio
from bench.common.solvers import Mddf

PEERS = ("d4", "ganak")
ENDING = re.compile(r"\.(dimacs|cnf)(\.xz|\.lzma|\.gz)?$")

# A longer run is not repeated.
REPEATED_SECONDS = 0.5
REPEATS = 3
REFRESHES = 100


def timed(command: process.Command, time_limit: float) -> tuple[float | None, str | None]:
    """The median of the seconds and the count, or nothing if the command prints none in time."""
    seconds: list[float] = []
    count = None
    while len(seconds) < REPEATS and max(seconds, default=0) < REPEATED_SECONDS:
        finished = process.run(command, time_limit, measures_memory=False)
        if not finished or not (found := re.search(r"^\d+$", finished.output, re.MULTILINE)):
            return None, None
        seconds.append(finished.seconds)
        count = found[0]
    return median(seconds), count


def peer_command(name: str, path: Path) -> process.Command:
    return [sys.executable, Path(__file__).with_name("count.py"), name, path]


def start_up(name: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "one.cnf"
        path.write_text("p cnf 1 1\n1 0\n")
        seconds, count = timed(peer_command(name, path), 60)
    if seconds is None or count != "1":
        raise BenchError(f"{name} does not run; try `pip install -r bench/requirements.txt`")
    return seconds


def compare(mddf: Mddf, path: Path, start_ups: list[float], limit: float) -> list[float | None]:
    """The seconds of mddf and of each peer."""
    print(path.name, file=sys.stderr)
    ours: process.Command = [mddf.path, "count", path]
    commands = [ours, *(peer_command(name, path) for name in PEERS)]
    runs = [timed(command, limit) for command in commands]
    if len({count for _, count in runs if count}) > 1:
        raise BenchError(f"{path}: the counts differ: {[count for _, count in runs]}")
    pairs = zip(runs, [0, *start_ups], strict=True)
    return [seconds and max(seconds - start, 0.001) for (seconds, _), start in pairs]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="holds .dimacs or .cnf files, plain or compressed")
    add("--only", type=words, default=[], metavar="A,B", help="files whose name holds A or B")
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="default: %(default)s")
    add("--mddf", type=Path, metavar="PATH", help="default: a release build of this checkout")
    add("--refresh", action="store_true", help=f"also time {REFRESHES} choices, in this checkout")
    arguments = parser.parse_args()
    found = instances.find(arguments.folder, ENDING)
    names = [name for name in found if instances.is_selected(name, arguments.only)]
    if not names:
        raise BenchError("no instance is selected")
    paths = [instances.uncompressed(found[name]).resolve() for name in names]
    mddf = Mddf(arguments.mddf.resolve()) if arguments.mddf else Mddf.build()
    start_ups = [start_up(name) for name in PEERS]
    rows = [compare(mddf, path, start_ups, arguments.time_limit) for path in paths]
    solvers = enumerate(["mddf", "d4", "Ganak"])
    columns = [Column(f"{name}, s", [row[at] for row in rows], 3) for at, name in solvers]
    ratios = [ratio(min(filter(None, row[1:]), default=None), row[0]) for row in rows]
    columns.append(Column("better peer ÷ mddf", ratios, 1, has_mean=True))
    if arguments.refresh:
        refreshes = refresh_times(paths, REFRESHES)
        for title, key in ("median refresh, ms", "median_ms"), ("worst refresh, ms", "worst_ms"):
            columns.append(Column(title, [float(row[key]) for row in refreshes]))
    print(Table("Feature models", names, columns).markdown())
    return 0
