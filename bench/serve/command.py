"""Loads `mddf serve` with random choices, and watches its memory. It needs Linux."""

import argparse
import re
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from bench.common.instances import ROOT
from bench.common.report import Column, Table
from bench.common.solvers import Mddf

# The memory is read after each round.
ROUNDS = 5


def resident_megabytes(process: subprocess.Popen[str]) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.findall(r"VmRSS:\s*(\d+)", status)[0]) / 1000


def measure(mddf: Mddf, route: str, count: int, arguments: argparse.Namespace) -> list[float]:
    """The worst rate and delays of any round, and the memory after the first and the last."""
    prices = ["--prices", arguments.prices] if arguments.prices else []
    command = [mddf.path, "serve", arguments.catalog, *prices, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = urlsplit(server.stdout.readline() if server.stdout else "").netloc
            load = ["cargo", "run", "--quiet", "--release", "--example", "load", "--", address]
            load += [f"/api/v1/{route}", str(count // ROUNDS), str(arguments.connections)]
            rounds, memory = [], []
            for _ in range(ROUNDS):
                output = subprocess.check_output([*load, arguments.catalog.resolve()], cwd=ROOT)
                rounds.append([float(word) for word in output.split()])
                memory.append(resident_megabytes(server))
        finally:
            server.terminate()
    rates, medians, slow = zip(*rounds, strict=True)
    return [min(rates), max(medians), max(slow), memory[0], memory[-1]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalog", type=Path)
    parser.add_argument("--prices", type=Path, help="also ask for prices, a tenth as often")
    parser.add_argument("--requests", type=int, default=1_000_000, help="default: %(default)s")
    parser.add_argument("--connections", type=int, default=8, help="default: %(default)s")
    arguments = parser.parse_args()
    counts = {"values": arguments.requests}
    if arguments.prices:
        counts["price"] = arguments.requests // 10
    mddf = Mddf.build()
    rows = [measure(mddf, route, count, arguments) for route, count in counts.items()]
    titles = ["requests a second", "median, ms", "99 %, ms", "MB at first", "MB at last"]
    columns = [Column(title, [row[at] for row in rows], 1) for at, title in enumerate(titles)]
    print(Table("Serving", list(counts), columns).markdown())
    return 0
