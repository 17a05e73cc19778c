"""Feature models with known counts, and known numbers of core and dead features."""

import json
import subprocess
from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from bench.common.instances import read_tsv
from checks import Check, expect

SECONDS = 120
UNKNOWN = "?"

# The DIMACS files of these leave the root in no clause, so it may be false there and not elsewhere.
FREE_ROOTS = ("fiasco", "soletta")


def ask(mddf: Path, command: str, path: Path) -> Any:
    words: list[str | Path] = [mddf, command, "--json", path]
    return json.loads(subprocess.check_output(words, timeout=SECONDS))[command]


def check(mddf: Path, path: Path, row: dict[str, str]) -> None:
    """The listed counts are those of the DIMACS files, and the core features those of the trees."""
    is_dimacs, differs = ".dimacs" in path.suffixes, row["name"] in FREE_ROOTS
    if row["count"] != UNKNOWN:
        expected = int(row["count"]) // (2 if differs and not is_dimacs else 1)
        expect("count", int(ask(mddf, "count", path)), expected)
    kinds = Counter(" ".join(values) for values in ask(mddf, "values", path).values())
    if row["core"] != UNKNOWN:
        expect("core features", kinds["true"], int(row["core"]) - (differs and is_dimacs))
        expect("dead features", kinds["false"], int(row["dead"]))


def checks(folder: Path, mddf: Path) -> Iterator[Check]:
    for row in read_tsv(folder / "expected.tsv", ["name", "count", "core", "dead"]):
        for path in sorted(folder.glob(f"{row['name']}.*")):
            yield path.name, partial(check, mddf, path, row)
