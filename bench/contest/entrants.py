"""How each solver is run on an instance."""

import math
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from bench.common.installed import java
from bench.common.instances import BenchError
from bench.common.journal import digest
from bench.common.process import Command
from bench.contest import flatten
from bench.contest.flatten import Backend, UnflattenedError
from bench.contest.outcome import Claim, Goal, Outcome, Status, read_flatzinc, read_xcsp3
from bench.contest.stopwatch import Transcript, watch
from bench.contest.suites import Instance

CPSAT_SCRIPT = Path(__file__).with_name("cpsat.py")


class Entrant(Protocol):
    def identity(self) -> str:
        """What must stay the same for a stored result to count."""

    def run(self, instance: Instance, time_limit: float) -> Outcome: ...


def own_limit(time_limit: float) -> int:
    """The stopwatch comes first. This ends a solver only if the benchmark itself is killed."""
    return math.ceil(time_limit) + 2


def failure(cause: str, seconds: float) -> Outcome:
    for line in cause.strip().splitlines()[-5:]:
        print(f"  {line[:200]}", file=sys.stderr)
    return Outcome(Claim(Status.ERROR), seconds)


def conclude(claim: Claim, transcript: Transcript) -> Outcome:
    """A solver that ends early has failed, unless it has closed the instance."""
    has_ended = transcript.status is not None
    if transcript.status or claim.status is Status.ERROR or (has_ended and not claim.is_closed()):
        cause = transcript.errors.strip() or transcript.output
        return failure(f"{cause}\nexit status: {transcript.status}", transcript.seconds)
    return Outcome(claim, transcript.seconds)


@dataclass(frozen=True)
class Settings:
    """How a solver is run. `without` names a method of mddf to leave out."""

    flags: Sequence[str] = ()
    threads: int = 1
    without: str = ""

    def launcher(self) -> list[str]:
        return ["env", f"MDDF_WITHOUT={self.without}"] if self.without else []

    def words(self, threads_flag: str) -> list[str]:
        return [*self.flags, *([threads_flag, str(self.threads)] if self.threads > 1 else [])]

    def __str__(self) -> str:
        return " ".join([*self.launcher(), *self.words("threads")])


@dataclass(frozen=True)
class FlatZincSolver:
    backend: Backend
    settings: Settings

    def identity(self) -> str:
        return " ".join([digest(self.backend.executable), self.backend.recipe, str(self.settings)])

    def run(self, instance: Instance, time_limit: float) -> Outcome:
        try:
            path = self.backend.flatten(instance)
        except UnflattenedError as error:
            return failure(str(error), 0)
        sense, objective = flatten.objective(path.read_text(encoding="utf-8")) or (None, None)
        if sense not in (None, instance.goal.value):
            raise BenchError(f"{instance.name}: its goal is {sense}, not {instance.goal.value}")
        flags = ["-t", str(1000 * own_limit(time_limit)), *self.settings.words("-p")]
        flags += [] if instance.goal is Goal.SATISFY else ["-a"]
        command: Command = [*self.settings.launcher(), self.backend.executable, *flags, path]
        transcript = watch(command, time_limit)
        return conclude(read_flatzinc(transcript.output, instance.goal, objective), transcript)


def run_xcsp3(command: Command, goal: Goal, time_limit: float, start_mark: bytes = b"") -> Outcome:
    transcript = watch(command, time_limit, start_mark)
    return conclude(read_xcsp3(transcript.output, goal), transcript)


@dataclass(frozen=True)
class MddfSolve:
    path: Path
    settings: Settings

    def identity(self) -> str:
        return " ".join([digest(self.path), str(self.settings)])

    def run(self, instance: Instance, time_limit: float) -> Outcome:
        flags = ["--time-limit", str(own_limit(time_limit)), *self.settings.words("--threads")]
        command: Command = [*self.settings.launcher(), self.path, "solve", *flags, *instance.files]
        return run_xcsp3(command, instance.goal, time_limit)


@dataclass(frozen=True)
class Ace:
    jar: Path

    def identity(self) -> str:
        return digest(self.jar)

    def run(self, instance: Instance, time_limit: float) -> Outcome:
        command = java("-jar", self.jar, *instance.files, f"-t={own_limit(time_limit)}s")
        return run_xcsp3(command, instance.goal, time_limit)


@dataclass(frozen=True)
class CpSat:
    python: Path
    workers: int

    def identity(self) -> str:
        script = "from importlib.metadata import version as v; print(v('cpmpy'), v('ortools'))"
        versions = subprocess.run([self.python, "-c", script], capture_output=True, text=True)
        if versions.returncode != 0:
            raise BenchError(f"{self.python} needs `pip install -r bench/requirements.txt`")
        return f"{versions.stdout} {digest(CPSAT_SCRIPT)} {self.workers}"

    def run(self, instance: Instance, time_limit: float) -> Outcome:
        limits = [str(own_limit(time_limit)), str(self.workers)]
        command: Command = [self.python, CPSAT_SCRIPT, *instance.files, *limits]
        return run_xcsp3(command, instance.goal, time_limit, b"c read\n")
