"""Each model of models/ against Gecode on the standard decompositions.

A comment `% native: NAME COUNT, ...` lists the global constraints that must arrive whole. A model
has at least two solutions, unless it says `% expect: unsatisfiable`. Where the standard
library lacks a form, the parameter `is_reference` picks another way to say the same.
"""

import re
from collections import Counter
from pathlib import Path

import pytest

MODELS = sorted((Path(__file__).parent / "models").glob("*.mzn"))
LIBRARY = Path(__file__).parents[2] / "minizinc"
DIAGRAMS = re.compile("table|regular|mdd(?!f)|sliding_sum")


def answer(done):
    *solutions, ending = done.stdout.split("----------\n")
    return solutions, ending.strip()


def data(model, is_reference):
    wanted = "is_reference" in model.read_text()
    return ["-D", f"is_reference={str(is_reference).lower()}"] if wanted else []


def natives(model):
    line = re.search("^% native: (.*)", model.read_text(), re.MULTILINE)
    return {name: int(n) for name, n in map(str.split, line[1].split(","))} if line else {}


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.stem)
def test_the_answers_are_gecodes(minizinc, model):
    flags = ["-a", "--output-mode", "dzn", "--output-objective", "--non-unique"]
    reference = minizinc(model, *flags, *data(model, True), "-G", "std", solver="gecode")
    expected, ending = answer(reference)
    optimises = re.search(r"m(in|ax)imize", model.read_text())
    if "% expect: unsatisfiable" in model.read_text():
        assert ending == "=====UNSATISFIABLE====="
    else:
        assert (ending, len(expected) > 1) == ("==========", True)
    for more in [[], ["-f", "-p", "3", "--filter", "mddf"]]:
        found, our_ending = answer(minizinc(model, *flags, *data(model, False), *more))
        assert our_ending == ending
        if optimises:
            ours, theirs = (re.findall("_objective = .*", each[-1]) for each in (found, expected))
            assert ours == theirs != []
        else:
            assert sorted(found) == sorted(set(expected))


@pytest.mark.parametrize("model", list(filter(natives, MODELS)), ids=lambda model: model.stem)
def test_globals_arrive_whole(minizinc, model):
    flags = ["-c", "--output-fzn-to-stdout", "--no-output-ozn"]
    flat = minizinc(model, *flags, *data(model, False)).stdout
    calls = Counter(re.findall(r"^constraint (\w+)", flat, re.MULTILINE))
    expected = natives(model)
    if any(map(DIAGRAMS.search, expected)):
        assert calls == expected
    else:
        assert {name: calls[name] for name in expected} == expected


def test_each_predicate_of_the_library_has_a_model():
    text = "".join(path.read_text() for path in LIBRARY.glob("fzn_*.mzn"))
    declared = set(re.findall(r"^predicate (\w+)\([^()]*\);", text, re.MULTILINE))
    assert declared == {name for model in MODELS for name in natives(model)}
