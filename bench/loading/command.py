"""Times the loading of very many small tables, and of one table whose columns are keys."""

import argparse
import itertools
import random
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from bench.common.instances import BenchError
from bench.common.report import Column, Table, median
from bench.common.solvers import Mddf

# The arity, the values of each variable, and the rows.
SHAPES = [(2, 8, 20), (3, 4, 10), (4, 5, 20)]

# A scope lies within this many neighbouring variables.
WINDOW = 20


def instance(variables: str, constraints: Iterable[str]) -> Iterator[str]:
    yield f'<instance format="XCSP3" type="CSP">\n<variables>{variables}</variables>\n'
    yield from ["<constraints>\n", *constraints, "</constraints>\n</instance>\n"]


def extension(scope: Iterable[int], rows: Iterable[Sequence[int]]) -> str:
    names = " ".join(f"x[{var}]" for var in scope)
    tuples = "".join(f"({','.join(map(str, row))})" for row in rows)
    return f"<extension> <list> {names} </list> <supports> {tuples} </supports> </extension>\n"


def small_tables(count: int, shape: tuple[int, int, int], rng: random.Random) -> Iterator[str]:
    """Each has rows of its own, one of which is that of a hidden solution."""
    (arity, values, rows), variables = shape, count // 2 + WINDOW
    tuples = list(itertools.product(range(values), repeat=arity))
    hidden = [rng.randrange(values) for _ in range(variables)]

    def table() -> str:
        first = rng.randrange(variables - WINDOW + 1)
        scope = rng.sample(range(first, first + WINDOW), arity)
        planted = tuple(hidden[var] for var in scope)
        return extension(scope, sorted({planted, *rng.sample(tuples, rows - 1)}))

    array = f'<array id="x" size="[{variables}]"> 0..{values - 1} </array>'
    return instance(array, (table() for _ in range(count)))


def keyed_table(count: int, rng: random.Random) -> Iterator[str]:
    keys = rng.sample(range(10**9), count)
    rows = ((key, rng.randrange(10**9), rng.randrange(10)) for key in keys)
    return instance('<array id="x" size="[3]"> 0..1000000000 </array>', [extension(range(3), rows)])


def measure(mddf: Mddf, path: Path, arguments: argparse.Namespace) -> list[float | None]:
    answers = []
    for _ in range(arguments.runs):
        answer = mddf.solve(path, ["--quiet"], arguments.time_limit)
        if not answer or answer.lines("s") != ["SATISFIABLE"]:
            raise BenchError(f"no solution in {arguments.time_limit} s")
        answers.append(answer)
    return [
        median(float(each.statistic("LOAD SECONDS")) for each in answers),
        median(each.finished.seconds for each in answers),
        median(each.finished.megabytes for each in answers),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=200_000, help="default: %(default)s")
    parser.add_argument("--keys", type=int, default=2_000_000, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    parser.add_argument("--runs", type=int, default=3, help="default: %(default)s")
    parser.add_argument("--time-limit", type=float, default=60, help="default: %(default)s")
    parser.add_argument("--mddf", type=Path, help="default: the release build of this checkout")
    arguments = parser.parse_args()
    if min(arguments.tables, arguments.keys, arguments.runs) < 1:
        parser.error("--tables, --keys and --runs must be positive")
    mddf = Mddf(arguments.mddf.resolve()) if arguments.mddf else Mddf.build()
    rng, rows = random.Random(arguments.seed), {}
    files = {
        f"{arguments.tables} tables of {shape[2]} rows and {shape[0]} columns": small_tables(
            arguments.tables, shape, rng
        )
        for shape in SHAPES
    }
    files[f"{arguments.keys} rows with two keys"] = keyed_table(arguments.keys, rng)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "tables.xml"
        for name, lines in files.items():
            path.write_text("".join(lines), encoding="ascii")
            rows[name] = measure(mddf, path, arguments)
    load, whole, memory = zip(*rows.values(), strict=True)
    columns = [
        Column("loading, s", load),
        Column("to a solution, s", whole),
        Column("MB", memory, 0),
    ]
    print(Table("Loading", list(rows), columns).markdown())
    return 0
