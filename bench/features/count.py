"""Counts a DIMACS file with d4 or Ganak: `python count.py d4|ganak FILE`."""

import importlib
import sys
from pathlib import Path


def by_d4(path: Path) -> str:
    return str(importlib.import_module("py_d4").Solver(str(path)).count().getResult())


def by_ganak(path: Path) -> str:
    lines = [line.split() for line in path.read_text(errors="replace").splitlines()]
    header, *rows = (words for words in lines if words and words[0] != "c")
    clauses: list[list[int]] = [[]]
    for literal in (int(word) for words in rows for word in words):
        if literal:
            clauses[-1].append(literal)
        else:
            clauses.append([])
    counter = importlib.import_module("pyganak").Counter()
    counter.new_vars(int(header[2]))
    counter.add_clauses(clauses[:-1])
    return str(counter.count())


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    print({"d4": by_d4, "ganak": by_ganak}[sys.argv[1]](Path(sys.argv[2])))
