"""Installation, flags and awkward models, through the real driver."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

LIBRARY = Path(__file__).parents[2] / "minizinc"
FOUND, COMPLETE = "----------", "=========="
CLIMB = "var 1..4: x; solve :: int_search([x], input_order, indomain_min) maximize x;"

# Pairwise constraints hide that there is one pigeon too many, unless the last may share.
PIGEONS = """array[1..16] of var 1..15: hole; var 0..1: shares;
constraint forall (i, j in 1..16 where i < j) (hole[i] != hole[j] \\/ (j = 16 /\\ shares = 1));
"""
HOPELESS = PIGEONS + "constraint shares = 0;"
UNPROVABLE = PIGEONS + "solve :: int_search([shares], input_order, indomain_max) minimize shares;"


def lines(done):
    return done.stdout.splitlines()


def test_the_default_folder_is_one_that_minizinc_reads(driver, mddf, tmp_path):
    env = {"HOME": str(tmp_path), "PATH": os.environ["PATH"]}
    stale = tmp_path / ".minizinc/solvers/mddf-library/fzn_gone.mzn"
    stale.parent.mkdir(parents=True)
    stale.touch()
    subprocess.run([mddf, "minizinc", "install"], env=env, check=True)
    solvers = json.loads(subprocess.check_output([driver, "--solvers-json"], env=env))
    assert "org.mddf.mddf" in [solver["id"] for solver in solvers]
    assert {it.name for it in stale.parent.iterdir()} == {it.name for it in LIBRARY.iterdir()}


@pytest.mark.parametrize(
    ("model", "flags", "values", "is_complete"),
    [
        (CLIMB.replace("maximize x", "satisfy"), [], [1], False),
        (CLIMB.replace("maximize x", "satisfy"), ["-a"], [1, 2, 3, 4], True),
        (CLIMB.replace("maximize x", "satisfy"), ["-n", "2"], [1, 2], False),
        (CLIMB, [], [4], True),
        (CLIMB, ["-a"], [1, 2, 3, 4], True),
        (CLIMB, ["-i"], [1, 2, 3, 4], True),
        (CLIMB, ["-a", "-f"], [4], True),
        (CLIMB, ["-p", "2", "-t", "50000", "-r", "7"], [4], True),
    ],
)
def test_flags_choose_the_solutions(minizinc, model, flags, values, is_complete):
    expected = [line for value in values for line in (f"x = {value};", FOUND)]
    assert lines(minizinc(model, *flags)) == expected + [COMPLETE] * is_complete


def test_the_seed_decides_random_choices(minizinc):
    model = "var 1..1000000: x; solve :: int_search([x], input_order, indomain_random) satisfy;"
    first, again, other = (minizinc(model, "-r", seed).stdout for seed in "112")
    assert first == again != other


def test_statistics_and_the_log(minizinc):
    done = minizinc(CLIMB, "-a", "-s", "-v")
    assert {"%%%mzn-stat: solutions=4", "%%%mzn-stat: objective=4"} <= set(lines(done))
    assert "%%%mzn-stat: objectiveBound=4" in lines(done)
    assert "found a solution of cost 4" in done.stderr


def test_a_time_limit_leaves_the_best_so_far(minizinc):
    assert lines(minizinc(HOPELESS, "-t", "1000")) == ["=====UNKNOWN====="]
    assert lines(minizinc(UNPROVABLE, "-t", "2000"))[-2:] == ["shares = 1;", FOUND]


def test_a_solution_is_flushed_and_a_signal_ends_the_run(minizinc, mddf, tmp_path):
    minizinc(UNPROVABLE, "-c", "--fzn", "flat.fzn")
    command = [mddf, "-a", "-s", tmp_path / "flat.fzn"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert any(line.strip() == FOUND for line in child.stdout)
        child.send_signal(signal.SIGTERM)
        rest = child.stdout.read()
    assert (child.returncode, COMPLETE in rest) == (0, False)
    assert rest.endswith("%%%mzn-stat-end\n")


@pytest.mark.parametrize(
    ("model", "first_line"),
    [
        ("constraint regular([], 2, 1, [| 2 | 1 |], 1, {1});", "x = 1;"),
        ("constraint regular([], 2, 1, [| 2 | 1 |], 1, {2});", "=====UNSATISFIABLE====="),
        ("constraint x = 2 \\/ regular([], 2, 1, [| 2 | 1 |], 1, {2});", "x = 2;"),
        ("var int: y; var int: z; constraint y < z /\\ z + x <= y;", "=====UNSATISFIABLE====="),
        ("constraint x * 3000000000 + x * x * 4000000000 > 7000000000;", "x = 2;"),
        ("constraint pow(x + 1, x + 1) = 27;", "x = 2;"),
    ],
)
def test_what_gecode_cannot_be_asked(minizinc, model, first_line):
    search = "solve :: int_search([x], input_order, indomain_min) satisfy;"
    done = minizinc(f'include "globals.mzn"; var 1..2: x; {model} {search}')
    assert lines(done)[0] == first_line


def test_an_objective_without_a_bound_is_reported(minizinc):
    done = minizinc("var int: x; var int: y; constraint x <= y + 3; solve maximize x;")
    assert lines(done) == ["=====UNBOUNDED====="]


def test_infinity_is_not_a_float(minizinc):
    model = """var -2..9: x; var 3..infinity: y; var bool: b;
    constraint b <-> x in (-infinity..0) union {4} union (8..infinity);
    constraint (x in 3..infinity \\/ b) /\\ y <= 3;"""
    assert lines(minizinc(model, "-a")).count(FOUND) == 10
    assert lines(minizinc("var 3..infinity: x; solve maximize x;")) == ["=====UNBOUNDED====="]


def test_a_negated_bound_on_memberships_holds(minizinc):
    model = "array[1..3] of var 1..4: x; constraint not (sum (v in x) (v in {1, 3}) >= 2);"
    assert lines(minizinc(model, "-a")).count(FOUND) == 32


@pytest.mark.parametrize(
    ("model", "count"),
    [
        ("array[1..4] of var 1..4: x; constraint alldifferent(x) /\\ (b -> circuit(x));", 30),
        ("array[1..4] of var 1..3: x; constraint b <-> value_precede(1, 2, x);", 81),
    ],
)
def test_a_reified_global_repeats_no_solution(minizinc, model, count):
    done = minizinc(f'include "globals.mzn"; var bool: b; {model}', "-a", "--non-unique")
    assert (lines(done).count(FOUND), lines(done)[-1]) == (count, COMPLETE)


def test_floats_are_refused(minizinc):
    done = minizinc("var 0.0..1.0: x; var 1..3: y; constraint x * y >= 0.5;", check=False)
    assert done.returncode != 0
    assert "=====ERROR=====" in done.stdout
    assert "floats are not supported" in done.stderr


def test_the_other_commands_read_flatzinc(minizinc, mddf, tmp_path):
    minizinc(Path(__file__).parent / "models/uses_table.mzn", "-c", "--fzn", "flat.fzn", "-O-")

    def ask(*command):
        return json.loads(
            subprocess.check_output([mddf, *command, "flat.fzn", "--json"], cwd=tmp_path)
        )

    assert ask("count")["count"] == "5"
    assert ask("solve", "--all")["found"] == 5
    assert ask("values", "--set", "x[1]=-1")["values"]["x[4]"] == [-1, 3]
    assert [relation["tuples"] for relation in ask("inspect")["relations"]] == ["5", "5"]
