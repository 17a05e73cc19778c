import copy
import doctest
import itertools
import operator
import pickle
import re
from pathlib import Path

import pytest

import mddf

ROOT = Path(__file__).parents[2]
SMALL = range(-3, 4)


def solutions_of(state, count, domain=SMALL):
    model = mddf.Model()
    x = model.array("x", count, domain)
    model.post(state(*x))
    found = sorted(tuple(each[x]) for each in model.solutions())
    assert model.count() == len(found)
    return found


def brute_force(holds, count, domain=SMALL):
    def is_solution(values):
        try:
            return holds(*values)
        except ZeroDivisionError:
            return False

    return list(filter(is_solution, itertools.product(domain, repeat=count)))


@pytest.mark.parametrize(
    "name", ["add", "sub", "mul", "floordiv", "mod", "lt", "le", "eq", "ne", "ge", "gt"]
)
@pytest.mark.parametrize("domain", [SMALL, range(5)])
def test_operators_mean_what_they_do_on_integers(name, domain):
    apply = getattr(operator, name)
    for state in [
        lambda a, b, c: apply(a, b) == c,
        lambda a, b, c: apply(-7, a) + apply(b, 2) == c,
    ]:
        assert solutions_of(state, 3, domain) == brute_force(state, 3, domain)


def is_tour(successors):
    return set(itertools.accumulate(successors, lambda at, _: successors[at], initial=0)) == set(
        range(4)
    )


@pytest.mark.parametrize(
    ("state", "holds"),
    [
        (
            lambda *x: (x[0] < x[1]) & ~(x[2] == 0) | (x[3] ** 2 == 9),
            lambda a, b, c, d: (a < b and c) or d == 3,
        ),
        (
            lambda *x: (x[0] == 1).implies(x[1].is_in([0, 3])),
            lambda a, b, *_: a != 1 or b in (0, 3),
        ),
        (
            lambda *x: abs(x[0] - x[1]).is_in(range(2, 9)) ^ x[2],
            lambda a, b, c, _: (abs(a - b) > 1) != (c > 0),
        ),
        (lambda *x: mddf.maximum(x) - mddf.minimum(x) == 1, lambda *x: max(x) - min(x) == 1),
        (lambda *x: mddf.element(x[1:], x[0]) == 2, lambda *x: x[0] < 3 and x[1 + x[0]] == 2),
        (lambda *x: mddf.count(x, 2) == mddf.n_values(x), lambda *x: x.count(2) == len(set(x))),
        (
            lambda *x: mddf.if_then_else(x[0], x[1], x[2]) == 3,
            lambda a, b, c, _: (b if a else c) == 3,
        ),
        (lambda *x: mddf.any_of([]) | mddf.all_of(v > 1 for v in x), lambda *x: min(x) > 1),
        (
            lambda *x: mddf.all_different(x, exempt=[0]),
            lambda *x: all(x.count(v) < 2 for v in x if v),
        ),
        (lambda *x: mddf.lex(x[:2], x[2:], strict=True), lambda *x: x[:2] < x[2:]),
        (lambda *x: mddf.precedence(x, [2, 1]), lambda *x: 1 not in x or 2 in x[: x.index(1)]),
        (
            lambda *x: mddf.cardinality(x, {0: 1, 3: range(2, 9)}),
            lambda *x: x.count(0) == 1 < x.count(3),
        ),
        (lambda *x: mddf.channel(x, x), lambda *x: all(x[x[at]] == at for at in range(4))),
        (lambda *x: mddf.circuit(x), lambda *x: is_tour(x) and len(set(x)) == 4),
        (
            lambda *x: [mddf.subcircuit(x[:2]), x[2] == x[3]],
            lambda a, b, c, d: (a, b, c) == (1, 0, d),
        ),
        (lambda *x: mddf.no_overlap([(x[0], 2), (x[1], 1)]), lambda a, b, *_: b not in (a, a + 1)),
        (
            lambda *x: mddf.cumulative([(v, 1, 2) for v in x], 5),
            lambda *x: max(map(x.count, x)) < 3,
        ),
        (
            lambda *x: mddf.bin_packing([(v, 3) for v in x], [3, 9]),
            lambda *x: sorted(x) == [0, 1, 1, 1],
        ),
    ],
)
def test_each_constraint_has_the_solutions_of_brute_force(state, holds):
    assert solutions_of(state, 4, range(4)) == brute_force(holds, 4, range(4))


def test_strings_serve_as_values_everywhere():
    model = mddf.Model()
    week = model.array("day", 4, ["off", "early", "late"])
    moves = [("fresh", "late", "tired"), ("tired", "off", "fresh"), ("fresh", "early", "fresh")]
    model.post(mddf.regular(week, mddf.Automaton("fresh", ["fresh"], moves)))
    model.post(
        mddf.cardinality(week, {"late": 1}), week[0] != "late", week[1].is_in(["early", "off"])
    )
    assert model.solve()["day"] == ["early", "early", "late", "off"]
    assert week[0].domain == ["off", "early", "late"]
    with pytest.raises(ValueError, match="did you mean `late`"):
        model.post(week[0] == "lat")


def test_a_long_sum_is_neither_deep_nor_slow():
    model = mddf.Model()
    x = model.array("x", 20_000, [0, 1])
    model.post(sum(x[1:]) - x[0] == 19_999)
    assert model.solve()[x[:2]] == [0, 1]


def test_an_optimum_comes_with_its_cost_and_its_proof():
    model = mddf.Model()
    grid = model.array("grid", (2, 3), range(1, 7))
    model.post(mddf.all_different(cell for row in grid for cell in row))
    model.maximise(sum(grid[0]) - grid[1][0])
    best = model.solve(threads=3)
    assert (best.cost, best.is_optimal, sorted(best[grid][0]), best["grid[1][0]"]) == (
        14,
        True,
        [4, 5, 6],
        1,
    )
    assert model.count() == 720


def test_solutions_are_lazy_and_counts_are_exact():
    model = mddf.Model()
    model.array("x", 100, range(10))
    assert len({tuple(each.values()) for each in itertools.islice(model.solutions(), 50)}) == 50
    assert model.count() == 10**100
    model.post(False)
    assert model.solve() is None


def test_a_configuration_is_persistent_and_explains_itself():
    start = mddf.read(ROOT / "examples" / "bike").configure()
    state = start.choose("Colour", "Red").choose("Drive", "Belt").choose("Brakes", "Rim")
    assert state.values()["Motor"] == ["None"]
    assert state.why_not("Motor", "Front hub") == [("Colour", "Red"), ("Brakes", "Rim")]
    assert state.withdraw("Colour").why_not("Motor", "Front hub") is None
    assert state.choose("Material", "Carbon").conflict() == [
        ("Drive", "Belt"),
        ("Material", "Carbon"),
    ]
    assert (start.count(), state.count(), start.choices) == (69, 3, [])


def test_wide_values_are_not_listed():
    model = mddf.Model()
    model.post(model.variable("n", range(10**12)) != 1)
    values = model.configure().values()["n"]
    assert (len(values), values[1], values[-1], 1 in values) == (10**12 - 1, 2, 10**12 - 1, False)


def test_mistakes_raise_ordinary_exceptions(tmp_path):
    model, other = mddf.Model(), mddf.Model()
    x, y = model.variable("size", range(3)), other.variable("y", range(3))
    (tmp_path / "bad.csv").write_text("a,b\n1,\n")
    for kind, words, mistake in [
        (TypeError, "no truth value", lambda: model.post(0 < x < 2)),
        (TypeError, "float", lambda: x * 0.5),
        (ValueError, "different models", lambda: x + y),
        (ValueError, "another model", lambda: model.post(y > 0)),
        (ValueError, "declared twice", lambda: model.variable("size", [1])),
        (ValueError, "unknown filter", lambda: model.solve(filter="best")),
        (ValueError, "cell B2", lambda: mddf.read(tmp_path / "bad.csv")),
        (KeyError, "did you mean `size`", lambda: model["sise"]),
        (OverflowError, "limit", lambda: model.variable("huge", [2**62])),
        (FileNotFoundError, "none.xml", lambda: mddf.read(tmp_path / "none.xml")),
        (TypeError, "cannot be pickled", lambda: pickle.dumps(model.solutions())),
    ]:
        with pytest.raises(kind, match=words):
            mistake()


def test_a_copy_and_a_running_search_do_not_see_later_constraints():
    model = mddf.Model()
    x = model.variable("x", range(5))
    twin, search = copy.copy(model), model.solutions()
    model.post(x == 1)
    assert (twin.count(), len(list(search)), search.is_complete, model.count()) == (5, 5, True, 1)


def test_the_manual_runs_as_printed(monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    session = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "manual", None, 0)
    results = [doctest.DocTestRunner().run(session), doctest.testmod(mddf)]
    assert all(each.attempted > 0 and each.failed == 0 for each in results)


def test_a_feature_takes_a_truth_value_or_its_name():
    model = mddf.read(ROOT / "examples" / "drone.uvl")
    start = model.configure()
    for truth in (True, "true"):
        assert start.choose("Lidar", truth).values()["Standard"] == ["false"]
    model.post(model["Lidar"] == "false")
    assert model.count() == start.choose("Lidar", False).count() < start.count()
