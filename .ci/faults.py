"""Small inputs that once got a refusal or no answer. Each row asks one question of one file."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bench.common.instances import read_tsv
from checks import Check, WrongError, expect

# In processor time, which other jobs on the machine do not stretch.
ANSWER_SECONDS = 10
REFUSAL_SECONDS = 2
CAP_KIB = 4_000_000

Finished = subprocess.CompletedProcess[str]


def capped(words: list[str | Path], seconds: int, **environment: str) -> Finished:
    limits = f'ulimit -t {seconds} && ulimit -v {CAP_KIB} && exec "$@"'
    return subprocess.run(
        ["sh", "-c", limits, "sh", *words],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        check=False,
    )


@dataclass(frozen=True)
class Fault:
    mddf: Path
    path: Path

    def command(self, name: str, seconds: int = ANSWER_SECONDS) -> Finished:
        return capped([self.mddf, name, self.path], seconds)

    def minizinc(self, *flags: str) -> list[str]:
        with tempfile.TemporaryDirectory() as folder:
            install: list[str | Path] = [self.mddf, "minizinc", "install", "--dir", folder]
            subprocess.run(install, capture_output=True, check=True)
            words: list[str | Path] = ["minizinc", "--solver", "mddf", *flags, self.path]
            done = capped(words, ANSWER_SECONDS, HOME=folder, MZN_SOLVER_PATH=folder)
        expect("errors", (done.returncode, done.stderr), (0, ""))
        return done.stdout.splitlines()

    def is_refused(self, seconds: int) -> bool:
        done = self.command("solve", seconds)
        return done.returncode == 3 and done.stdout.endswith("s UNSUPPORTED\n")

    def ask(self, question: str, answer: str) -> None:
        match question:
            case "count" | "count or message":
                expect("count", self.command("count").stdout, f"{answer}\n")
            case "values":
                # Its variables all have the same values, and none is ruled out.
                lines = self.command("values").stdout.splitlines()
                expect("lists", {line.split(": ")[-1] for line in lines}, {"0 1 2 3 4 5 6 7 8 9"})
            case "message":
                errors = self.command("solve").stderr.replace(str(self.path), "")
                named = re.search(rf"^mddf: .*\b{re.escape(answer)}\b", errors)
                expect(f"`{answer}` in {errors!r}", bool(named), True)
            case "refusal":
                expect("a quick refusal", self.is_refused(REFUSAL_SECONDS), True)
            case "refusal or solution":
                # It is within the limits, so only the work shows that the memory is too small.
                if not self.is_refused(ANSWER_SECONDS):
                    expect("status", self.command("solve").stdout[-14:], "s SATISFIABLE\n")
            case "optimum":
                ending = [f"_objective = {answer};", "----------", "=========="]
                expect("ending", self.minizinc("--output-objective")[-3:], ending)
            case "unsatisfiable":
                expect("output", self.minizinc(), ["=====UNSATISFIABLE====="])
            case "solutions":
                lines = self.minizinc("-a", "--non-unique")
                expect("solutions", lines.count("----------"), int(answer))
                expect("ending", lines[-1], "==========")
            case _:
                raise WrongError(f"unknown question `{question}`")


def checks(folder: Path, mddf: Path) -> Iterator[Check]:
    for row in read_tsv(folder / "expected.tsv", ["file", "question", "answer"]):
        fault = Fault(mddf, folder / row["file"])
        yield row["file"], partial(fault.ask, row["question"], row["answer"])
