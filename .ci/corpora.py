#!/usr/bin/env python3
"""Holds mddf to the known answers of a folder of instances.

The folder has edge/expected.tsv, conformance/expected.tsv, catalogs/expected.json,
faults/expected.tsv, features/expected.tsv, bench/same-tree.tsv and bench/answers.tsv, each beside
the files that it lists. Solutions go to the official XCSP3 checker, which needs Java and the Python
package pycsp3.
"""

import argparse
import importlib.metadata
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import faults
import features
from bench.common import instances
from bench.common.instances import BenchError, read_tsv
from bench.common.solvers import Answer, Mddf
from bench.same_tree import trees
from checks import Check, SkippedError, WrongError, expect

STATUS = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "OPT": "OPTIMUM FOUND"}
MDDF_MUST_ANSWER = [
    "carseq-100-41-66",
    "crossword-5x7",
    "pentominoes-02",
    "renault-mod-00",
    "renault-mod-01",
    "tsp-25-003",
]

# These filters must finish every instance. Each other one suits some shapes only, so it may
# refuse an instance and is given little time.
GENERAL_FILTERS = ["auto", "mddf", "mddc"]
GENERAL_SECONDS = 120
SPECIAL_SECONDS = 8
# Enough for two restarts.
PAPER_FAIL_LIMIT = 300
# Each check is too short to repay the optimising compiler.
JAVA = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]


def official_verdict(instance: Path, answer: Answer) -> str:
    """The checker's words on the last solution: `OK` and any cost, or else all that it says."""
    solutions = re.findall(r"<instantiation.*?</instantiation>", " ".join(answer.lines("v")))
    if not solutions:
        raise WrongError("no solution was printed")
    jar = next(f for f in importlib.metadata.files("pycsp3") or [] if f.match("ACE-*.jar"))
    checker = [*JAVA, "-cp", str(jar.locate()), "org.xcsp.parser.callbacks.SolutionChecker"]
    finished = subprocess.run(
        [*checker, instances.uncompressed(instance)],
        input=solutions[-1],
        capture_output=True,
        text=True,
        timeout=GENERAL_SECONDS,
        check=False,
    )
    accepted = re.search(r"^OK\b.*", finished.stdout, re.MULTILINE)
    return " ".join((accepted[0] if accepted else finished.stdout + finished.stderr).split())[:400]


@dataclass(frozen=True)
class Corpora:
    folder: Path
    mddf: Mddf

    def solve(self, path: Path, filter_name: str, *options: str) -> Answer:
        is_general = filter_name in GENERAL_FILTERS
        seconds = GENERAL_SECONDS if is_general else SPECIAL_SECONDS
        answer = self.mddf.solve(path, ["--filter", filter_name, *options], seconds)
        if not answer:
            raise (WrongError if is_general else SkippedError)(f"no answer in {seconds} s")
        if answer.is_unsupported():
            expect("status", answer.lines("s"), ["UNSUPPORTED"])
            cause = answer.finished.errors.strip()
            raise WrongError(cause) if is_general else SkippedError("unsupported")
        return answer

    def edge(self) -> Iterator[Check]:
        def check(path: Path, filter_name: str, count: int) -> None:
            answer = self.solve(path, filter_name, "--all")
            expect("status", answer.lines("s"), [STATUS["SAT" if count else "UNSAT"]])
            expect("solutions", answer.tree().solutions, count)
            expect("distinct solutions", len(set(answer.lines("v"))), count)

        def count(path: Path, expected: str) -> None:
            printed = subprocess.check_output([self.mddf.path, "count", path], text=True)
            expect("count", printed, f"{expected}\n")

        folder, filters = self.folder / "edge", self.mddf.filters()
        for row in read_tsv(folder / "expected.tsv", ["file", "solutions"]):
            yield f"{row['file']} count", partial(count, folder / row["file"], row["solutions"])
            for name in filters:
                arguments = (folder / row["file"], name, int(row["solutions"]))
                yield f"{row['file']} {name}", partial(check, *arguments)

    def cases(self) -> list[trees.Case]:
        return trees.read_cases(self.folder / "bench" / "same-tree.tsv", self.folder / "bench")

    def same_tree(self) -> Iterator[Check]:
        def check(case: trees.Case, filter_name: str) -> None:
            options = ["--search", "dom-min", "--all", "--quiet"]
            options += ["--fail-limit", str(case.fail_limit)] if case.fail_limit else []
            expect("tree", self.solve(case.path, filter_name, *options).tree(), case.expected)

        filters = self.mddf.filters()
        for case in self.cases():
            for name in filters:
                yield f"{case.name} {name}", partial(check, case, name)

    def paper(self) -> Iterator[Check]:
        def effort(path: Path, filter_name: str) -> dict[str, str]:
            options = ["--search", "paper", "--quiet", "--fail-limit", str(PAPER_FAIL_LIMIT)]
            answer = self.solve(path, filter_name, *options)
            return {name: answer.statistic(name) for name in ("DECISIONS", "FAILURES", "REVISIONS")}

        def check(path: Path, filter_name: str) -> None:
            expect("effort, against mddf's", effort(path, filter_name), reference(path, "mddf"))

        reference = cache(effort)
        for name in self.mddf.filters():
            for case in self.cases() if name != "mddf" else []:
                yield f"{case.name} {name}", partial(check, case.path, name)

    def answers(self) -> Iterator[Check]:
        def check(path: Path, expected: str) -> None:
            self.verify(path, self.solve(path, "mddf"), expected)

        folder = self.folder / "bench"
        rows = read_tsv(folder / "answers.tsv", ["instance", "answer"])
        paths, listed = instances.find(folder), {row["instance"]: row["answer"] for row in rows}
        for name in MDDF_MUST_ANSWER:
            yield name, partial(check, paths[name], listed[name])

    def conformance(self) -> Iterator[Check]:
        def check(path: Path, expected: str, optimum: str) -> None:
            self.verify(path, self.solve(path, "auto"), expected, optimum)

        folder = self.folder / "conformance"
        for row in read_tsv(folder / "expected.tsv", ["file", "answer", "optimum"]):
            yield row["file"], partial(check, folder / row["file"], row["answer"], row["optimum"])

    def catalogs(self) -> Iterator[Check]:
        def ask(command: str, case: dict[str, Any], *flags: str) -> Any:
            choices = [f"--set={name}={value}" for name, value in case["choices"].items()]
            words = [str(self.mddf.path), command, "--json", str(folder / case["file"]), *choices]
            return json.loads(subprocess.check_output([*words, *flags], timeout=GENERAL_SECONDS))

        def check(case: dict[str, Any]) -> None:
            found, listed = int(ask("count", case)["count"]), int(case["solutions"])
            # A count that came through a double has lost all but its first 53 bits.
            lost = max(0, listed.bit_length() - 53) if float(listed) == listed else 0
            expect("count", found >> lost, listed >> lost)
            if "values" in case:
                answer = ask("values", case)["values"]
                values = {name: list(map(str, each)) for name, each in answer.items()}
                expect("values", values, case["values"])

        def check_prices(case: dict[str, Any]) -> None:
            answer = ask("price", case, f"--prices={folder / case['prices']}")
            for end in ("least", "greatest"):
                expect(end, answer[end], case[end])

        folder = self.folder / "catalogs"
        for case in json.loads((folder / "prices.json").read_text()):
            yield f"{case['prices']} {case['choices']}", partial(check_prices, case)
        for case in json.loads((folder / "expected.json").read_text()):
            yield f"{case['file']} {case['choices']}", partial(check, case)

    def faults(self) -> Iterator[Check]:
        yield from faults.checks(self.folder / "faults", self.mddf.path)

    def features(self) -> Iterator[Check]:
        yield from features.checks(self.folder / "features", self.mddf.path)

    @staticmethod
    def verify(path: Path, answer: Answer, expected: str, optimum: str = "") -> None:
        expect("status", answer.lines("s"), [STATUS[expected]])
        if expected == "OPT":
            expect("last cost", answer.lines("o")[-1:], [optimum])
        if expected != "UNSAT":
            verdict = f"OK {optimum}" if expected == "OPT" else "OK"
            expect("official checker", official_verdict(path, answer), verdict)


SUITES: dict[str, Callable[[Corpora], Iterator[Check]]] = {
    "edge": Corpora.edge,
    "faults": Corpora.faults,
    "same-tree": Corpora.same_tree,
    "paper": Corpora.paper,
    "catalogs": Corpora.catalogs,
    "features": Corpora.features,
    "answers": Corpora.answers,
    "conformance": Corpora.conformance,
}


def attempt(check: Check) -> tuple[str, str]:
    """The outcome of a check, and any remark that is worth a line."""
    name, run = check
    try:
        run()
    except SkippedError as error:
        return "skipped", "" if str(error) == "unsupported" else f"skipped {name}: {error}"
    except (WrongError, BenchError) as error:
        return "failed", f"FAILED {name}: {error}"
    return "passed", ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--mddf", type=Path, help="default: a release build of this checkout")
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all")
    arguments = parser.parse_args()
    mddf = Mddf(arguments.mddf.resolve()) if arguments.mddf else Mddf.build()
    corpora = Corpora(arguments.folder, mddf)
    is_sound = True
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for suite in arguments.suite or SUITES:
            start, tally = time.monotonic(), {"passed": 0, "failed": 0, "skipped": 0}
            for outcome, remark in pool.map(attempt, SUITES[suite](corpora)):
                tally[outcome] += 1
                if remark:
                    print(f"  {remark}", flush=True)
            print(f"{suite}:", ", ".join(f"{count} {word}" for word, count in tally.items()))
            print(f"  in {time.monotonic() - start:.0f} s", flush=True)
            is_sound &= tally["failed"] == 0 and tally["passed"] > 0
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
