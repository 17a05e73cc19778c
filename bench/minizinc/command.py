"""Times mddf against Gecode's native propagators on MiniZinc models, under their annotations."""

import argparse
import itertools
import json
import os
import random
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

from bench.common.instances import BenchError, is_selected
from bench.common.report import Column, Table, median, ratio
from bench.common.solvers import Mddf, run

MODELS = Path(__file__).resolve().parent / "models"

# Where Gecode answers, mddf gets this many times the limit, so that a loss has a figure.
PATIENCE = 10

Data = dict[str, object]
Figures = dict[str, str]


def nonogram(size: int, rng: random.Random) -> Data:
    rows = [[rng.random() < 0.5 for _ in range(size)] for _ in range(size)]
    lines = [*rows, *map(list, zip(*rows, strict=True))]
    clues = [
        [len(list(run)) for filled, run in itertools.groupby(line) if filled] for line in lines
    ]
    return {"size": size, "clues": [clue + [0] * (size - len(clue)) for clue in clues]}


def roster(nurses: int, days: int, is_global: bool, rng: random.Random) -> Data:
    """The cover and the leave are those of a hidden roster, so there is a solution."""
    plans: list[list[int]] = [[] for _ in range(nurses)]
    for plan in plans:
        plan += [4] * rng.choice([0, 2, 3])
        while len(plan) < days:
            plan += sorted(rng.choices([1, 2, 3], k=rng.randint(2, 5))) + [4] * rng.randint(2, 3)
    cells = list(itertools.product(range(nurses), range(days)))
    rests = [[nurse + 1, day + 1] for nurse, day in cells if plans[nurse][day] == 4]
    cover = [[sum(p[day] == kind for p in plans) for kind in (1, 2, 3)] for day in range(days)]
    leave = rng.sample(rests, len(rests) // 8)
    return {"nurses": nurses, "days": days, "is_global": is_global, "cover": cover, "leave": leave}


def tables(variables: int, count: int, arity: int, size: int, rng: random.Random) -> Data:
    tuples = list(itertools.product(range(1, 6), repeat=arity))
    scopes = [rng.sample(range(1, variables + 1), arity) for _ in range(count)]
    rows = [sorted(rng.sample(tuples, size)) for _ in scopes]
    return {"variables": variables, "values": 5, "scopes": scopes, "rows": rows}


def shifts(workers: int, days: int, most: int, rng: random.Random) -> Data:
    states, kinds = range(8), range(4)
    targets = [0, *range(1, len(states) + 1), *range(1, len(states) + 1)]
    moves = [[rng.choice(targets) for _ in kinds] for _ in states]
    cost = [[rng.randint(0, most) for _ in kinds] for _ in states]
    return {"workers": workers, "days": days, "next": moves, "cost": cost}


def magic(size: int, is_global: bool, has_implied: bool, rng: random.Random) -> Data:
    size += rng.randrange(size // 5)
    return {"size": size, "is_global": is_global, "has_implied": has_implied}


def branches(steps: int, rng: random.Random) -> Data:
    offset = [[rng.randint(1, 9999) for _ in range(3)] for _ in range(steps)]
    return {"offset": offset, "target": rng.randint(10**4, 10**5)}


def quotients(steps: int, rng: random.Random) -> Data:
    return {"steps": steps, "start": rng.randint(10**8, 10**9), "target": rng.randint(6, 9) * 11111}


CASES: dict[str, tuple[str, Callable[[random.Random], Data]]] = {
    "nonogram": ("nonogram", lambda rng: nonogram(30, rng)),
    "roster, cardinality": ("roster", lambda rng: roster(10, 21, True, rng)),
    "roster, sums": ("roster", lambda rng: roster(10, 21, False, rng)),
    "tables": ("tables", lambda rng: tables(16, 40, 5, 1500, rng)),
    "cost_regular, small costs": ("shifts", lambda rng: shifts(3, 7, 9, rng)),
    "cost_regular, large costs": ("shifts", lambda rng: shifts(2, 11, 999, rng)),
    "magic, sums": ("magic", lambda rng: magic(50, False, False, rng)),
    "magic, implied sums": ("magic", lambda rng: magic(150, False, True, rng)),
    "magic, cardinality": ("magic", lambda rng: magic(100, True, False, rng)),
    "inverse, Langford": ("langford", lambda rng: {"size": rng.choice([9, 10])}),
    "inverse, derangement": ("derangement", lambda rng: {"size": rng.randint(300, 500)}),
    "if-then-else, Collatz": (
        "collatz",
        lambda rng: {"steps": rng.randint(50, 70), "height": 3 * 10**6},
    ),
    "if-then-else, branches": ("branches", lambda rng: branches(11, rng)),
    "div": ("quotients", lambda rng: quotients(9, rng)),
}


def solve(flags: list[str | Path], time_limit: float) -> Figures | None:
    """The statistics and the answer, or `None` at the limit."""
    # Killing the driver would leave its solver running, in a process group of its own.
    limit = ["-t", str(round(1000 * time_limit))]
    finished = run(["minizinc", "-s", "--output-mode", "dzn", *limit, *flags], None, 0)
    if not finished or "=====UNKNOWN=====" in finished.output:
        return None
    figures = dict(re.findall(r"^%%%mzn-stat: (\w+)=(\S+)", finished.output, re.MULTILINE))
    return {**figures, "answer": re.sub(r"%.*\n", "", finished.output)}


def compare(model: Path, data: Path, arguments: argparse.Namespace) -> list[float | None] | None:
    """Failures and seconds of Gecode and of mddf, unless Gecode passes the limit."""
    solvers = [["--solver", str(MODELS / "gecode.msc")], ["--solver", "mddf"]]
    runs: list[list[Figures]] = [[], []]
    for _, (solver, done) in itertools.product(
        range(arguments.runs), zip(solvers, runs, strict=True)
    ):
        limit = arguments.time_limit * (1 if done is runs[0] else PATIENCE)
        figures = solve([*solver, model, data], limit)
        if not figures and done is runs[0]:
            return None
        if not figures:
            raise BenchError(f"mddf gives no answer on {data.stem}")
        done.append(figures)
    # The two trees are the same, and so are their first solutions, unless the filters differ.
    theirs, ours = runs[0][0], runs[1][0]
    if (
        all(theirs[key] == ours[key] for key in ("nodes", "failures"))
        and theirs["answer"] != ours["answer"]
    ):
        raise BenchError(f"the answers differ on {data.stem}")
    return [
        median(float(f[key]) for f in done) for key in ("failures", "solveTime") for done in runs
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="patterns of the cases to run")
    parser.add_argument("--seeds", type=int, default=5, help="default: %(default)s")
    parser.add_argument("--runs", type=int, default=3, help="default: %(default)s")
    parser.add_argument("--time-limit", type=float, default=20, help="default: %(default)s")
    arguments, mddf = parser.parse_args(), Path(os.environ.get("MDDF") or Mddf.build().path)
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        run([mddf, "minizinc", "install", "--dir", scratch], None, 0)
        os.environ["MZN_SOLVER_PATH"] = scratch
        for name, seed in itertools.product(CASES, range(arguments.seeds)):
            if is_selected(name, arguments.only):
                (model, make), data = CASES[name], Path(scratch) / f"{name} {seed}.json"
                data.write_text(json.dumps(make(random.Random(seed))))
                rows[data.stem] = compare(MODELS / f"{model}.mzn", data, arguments) or [None] * 4
    columns = list(zip(*rows.values(), strict=True))
    table = [
        Column("Gecode, failures", columns[0], 0),
        Column("mddf, failures", columns[1], 0),
        Column("Gecode, s", columns[2], 3),
        Column("mddf, s", columns[3], 3),
        Column("ratio", list(map(ratio, columns[2], columns[3])), has_mean=True),
    ]
    print(Table("Solve time", list(rows), table).markdown())
    return 0
