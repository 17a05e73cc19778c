"""Runs mddf beside Chuffed on MiniZinc instances, and beside ACE and CP-SAT on XCSP3 instances.

The solvers take each instance in turn, on the same cores, and are stopped at the time limit.
Flattening and CPMpy's reading are not timed. Flattened files are kept in target/bench-cache. The
exit status is 1 if two answers contradict each other, or if a build of mddf ends in an error.

It needs Linux. ACE and CP-SAT need java and bench/requirements.txt. bench/README.md defines the
score and says how the instances were chosen.
"""

import argparse
import os
import re
import shlex
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from bench.common import solvers
from bench.common.installed import packaged
from bench.common.instances import BenchError, words
from bench.contest import standings, suites
from bench.contest.entrants import Ace, CpSat, Entrant, FlatZincSolver, MddfSolve, Settings
from bench.contest.flatten import Backend, program
from bench.contest.results import Key, Results
from bench.contest.standings import MDDF, Row
from bench.contest.suites import HALVES, MINIZINC, XCSP3, Instance

PEERS = ("chuffed", "ace", "cpsat")
METHODS = ("local", "neighbourhoods", "linear", "lagrangian", "cores", "components", "regression")
ONE_THREAD = "one-thread"


@dataclass(frozen=True)
class Variant:
    """A build of mddf with some flags. With no path, it is the one that `--mddf` names."""

    name: str
    path: Path | None
    flags: list[str]


def variant(text: str) -> Variant:
    name, _, command = text.partition("=")
    parts = shlex.split(command)
    if not re.fullmatch(r"[\w.-]+", name) or not parts:
        raise argparse.ArgumentTypeError("expected NAME=PATH, NAME=FLAGS or NAME='PATH FLAGS'")
    if parts[0].startswith("-"):
        return Variant(name, None, parts)
    return Variant(name, Path(parts[0]), parts[1:])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--only", type=words, default=[], metavar="A,B", help="instances whose name holds A or B")
    add("--time-limit", type=float, default=20, metavar="SECONDS", help="for a run (default: 20)")
    add("--core", type=int, metavar="N", help="default: the last that is available")
    add(
        "--threads",
        type=int,
        default=1,
        metavar="N",
        help="for mddf and CP-SAT, on as many cores; mddf then also runs on one thread",
    )
    add(
        "--without",
        type=words,
        default=[],
        metavar="A,B",
        help=f"also run mddf without each of these, of {', '.join(METHODS)}",
    )
    add("--mddf", type=Path, metavar="PATH", help="default: a release build of this checkout")
    add(
        "--variant",
        type=variant,
        action="append",
        default=[],
        metavar="NAME=COMMAND",
        help="one more mddf: a path, flags, or both, as in old=./mddf or 'ct=--filter ct'",
    )
    add("--peers", type=words, default=PEERS, metavar="A,B", help=f"of {', '.join(PEERS)}; or none")
    add("--results", type=Path, metavar="FILE", help="store each run, and use those stored")
    add("--rerun", type=words, default=[], metavar="A,B", help="solvers to run even if stored")

    add = parser.add_argument_group("MiniZinc").add_argument
    add("--challenge", type=Path, metavar="FOLDER", help="a checkout of MiniZinc/mzn-challenge")
    add(
        "--list",
        type=Path,
        default=Path(__file__).with_name("minizinc.tsv"),
        metavar="TSV",
        help="instances, in the columns name, goal (sat, min or max), model, data and perhaps "
        "half (default: bench/contest/minizinc.tsv)",
    )
    add("--half", choices=[*HALVES, "both"], default=HALVES[0], help="default: %(default)s")
    add("--minizinc", default="minizinc", metavar="PATH", help="the driver (default: %(default)s)")
    add("--chuffed", default="chuffed", metavar="MSC", help="default: the one that the driver has")
    add("--annotated", action="store_true", help="follow the search annotations: pass no -f")

    add = parser.add_argument_group("XCSP3").add_argument
    add("--xcsp3", type=Path, metavar="FOLDER", help="holds .xml files, plain or compressed")
    add("--ace", type=Path, metavar="JAR", help="default: that of pycsp3")
    add("--cpmpy", default=sys.executable, metavar="PYTHON", help="has CPMpy (default: this one)")

    arguments = parser.parse_args()
    names = [MDDF, ONE_THREAD, *PEERS, *(each.name for each in arguments.variant)]
    names += [f"no-{method}" for method in arguments.without]
    if not arguments.challenge and not arguments.xcsp3:
        parser.error("give --challenge, --xcsp3 or both")
    if not 0 < arguments.time_limit <= 86_400:
        parser.error("--time-limit must be positive, and at most a day")
    if len(set(names)) < len(names):
        parser.error("each --variant needs a name of its own")
    if unknown := set(arguments.peers) - {"none", *PEERS} | set(arguments.rerun) - set(names):
        parser.error(f"unknown solver `{min(unknown)}`; the peers are {', '.join(PEERS)}")
    if not hasattr(os, "sched_setaffinity"):
        parser.error("this system cannot pin a process to a core")
    if arguments.core not in {None, *os.sched_getaffinity(0)}:
        parser.error(f"core {arguments.core} is not available")
    if not 1 <= arguments.threads <= len(os.sched_getaffinity(0)):
        parser.error("--threads must be from 1 to the number of available cores")
    if unknown := set(arguments.without) - set(METHODS):
        parser.error(f"unknown method `{min(unknown)}`; the methods are {', '.join(METHODS)}")
    return arguments


def select(arguments: argparse.Namespace) -> list[Instance]:
    found: list[Instance] = []
    if arguments.challenge:
        found += suites.minizinc(
            arguments.challenge, arguments.list, arguments.half, arguments.only
        )
    if arguments.xcsp3:
        found += suites.xcsp3(arguments.xcsp3, arguments.only)
    if not found:
        raise BenchError("no instance is selected")
    return found


Builds = dict[str, tuple[Path, Settings]]


def builds(arguments: argparse.Namespace) -> Builds:
    """The program and the settings of each mddf."""
    path = arguments.mddf or solvers.Mddf.build().path
    threads, own = arguments.threads, program(path.resolve())
    ours = {MDDF: (own, Settings(threads=threads))}
    if threads > 1:
        ours[ONE_THREAD] = own, Settings()
    for method in arguments.without:
        ours[f"no-{method}"] = own, Settings(threads=threads, without=method)
    for each in arguments.variant:
        ours[each.name] = program((each.path or path).resolve()), Settings(each.flags, threads)
    return ours


def minizinc_field(
    arguments: argparse.Namespace, ours: Builds, scratch: Path
) -> dict[str, Entrant]:
    driver, free = program(arguments.minizinc), [] if arguments.annotated else ["-f"]
    field: dict[str, Entrant] = {}
    for number, (name, (path, settings)) in enumerate(ours.items()):
        # Each build flattens with its own library.
        folder = scratch / str(number)
        solvers.run([path, "minizinc", "install", "--dir", folder], None, 0)
        backend = Backend.find(driver, folder / "mddf.msc")
        field[name] = FlatZincSolver(backend, replace(settings, flags=[*free, *settings.flags]))
    if "chuffed" in arguments.peers:
        field["chuffed"] = FlatZincSolver(Backend.find(driver, arguments.chuffed), Settings(free))
    return field


def xcsp3_field(arguments: argparse.Namespace, ours: Builds) -> dict[str, Entrant]:
    field: dict[str, Entrant] = {name: MddfSolve(*build) for name, build in ours.items()}
    if "ace" in arguments.peers:
        field["ace"] = Ace(arguments.ace or packaged("pycsp3", "ACE-*.jar"))
    if "cpsat" in arguments.peers:
        field["cpsat"] = CpSat(program(arguments.cpmpy), arguments.threads)
    return field


class Contest:
    """One suite's solvers."""

    def __init__(
        self, field: dict[str, Entrant], results: Results, arguments: argparse.Namespace
    ) -> None:
        self.field, self.results = field, results
        self.time_limit, self.rerun = arguments.time_limit, arguments.rerun
        self.cores = "one core" if arguments.threads == 1 else f"{arguments.threads} cores"
        self.identities = {name: entrant.identity() for name, entrant in field.items()}
        self.reused = Counter[str]()

    def run(self, instance: Instance) -> Row:
        outcomes = {}
        for name, entrant in self.field.items():
            key = Key.of(instance, name, self.identities[name], self.time_limit)
            if key in self.results.stored and name not in self.rerun:
                self.reused[name] += 1
                outcomes[name] = self.results.stored[key]
                continue
            print(f"{instance.name}: {name}", file=sys.stderr)
            outcome = outcomes[name] = entrant.run(instance, self.time_limit)
            print(f"  {outcome.claim}, {outcome.seconds:.2f} s", file=sys.stderr)
            self.results.add(key, outcome)
        return Row(instance, outcomes)

    def publish(self, rows: list[Row]) -> None:
        print(f"{rows[0].instance.suite}, on {self.cores} within {self.time_limit:g} s")
        print(*standings.report(rows), sep="\n")
        if self.reused:
            counts = ", ".join(f"{solver} {count}" for solver, count in self.reused.items())
            print(f"Runs stored by an earlier command, so not side by side: {counts}")
        print(flush=True)


def main() -> int:
    arguments = parse_arguments()
    selected, results = select(arguments), Results(arguments.results)
    ours, status = builds(arguments), 0
    with tempfile.TemporaryDirectory() as scratch:
        fields = {
            MINIZINC: lambda: minizinc_field(arguments, ours, Path(scratch)),
            XCSP3: lambda: xcsp3_field(arguments, ours),
        }
        # A solver that is missing shows now, and not after an hour of the other suite.
        present = dict.fromkeys(instance.suite for instance in selected)
        contests = {suite: Contest(fields[suite](), results, arguments) for suite in present}
        # Children inherit the cores. The build came first, so that it could use them all.
        cores = sorted(os.sched_getaffinity(0), key=lambda core: (core == arguments.core, core))
        os.sched_setaffinity(0, cores[-arguments.threads :])
        for suite, contest in contests.items():
            rows = [contest.run(instance) for instance in selected if instance.suite == suite]
            contest.publish(rows)
            status |= any(row.is_contradictory() or any(map(row.has_failed, ours)) for row in rows)
    return status
