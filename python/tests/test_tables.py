import sys
from xml.etree import ElementTree

import numpy
import pandas
import pytest

import mddf

ROWS = [[0, 1, 2], [1, 1, 0], [2, 0, 9]]


def rows_of(table, state=mddf.allowed):
    model = mddf.Model()
    x = model.array("x", 3, range(3))
    model.post(state(x, table))
    return sorted(each[x] for each in model.solutions())


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        (tuple(row) for row in ROWS),
        numpy.array(ROWS, dtype=numpy.uint8),
        numpy.array(ROWS, dtype=">i4", order="F"),
        numpy.array(ROWS, dtype=float),
        numpy.array(ROWS, dtype=object),
        pandas.DataFrame(ROWS),
        pandas.DataFrame(ROWS)
        .astype({0: "Int64", 1: "category", 2: bool})
        .replace({2: {True: 2}})
        .iloc[:2],
        mddf.Diagram(ROWS),
    ],
)
def test_every_form_of_a_table_gives_its_rows(table):
    assert rows_of(table) == ROWS[:2]


def test_stars_ranges_and_forbidden_rows():
    assert rows_of([[0, "*", range(2, 9)]]) == [[0, value, 2] for value in range(3)]
    starred = numpy.array(
        [[0, "*", "*"], [1, "*", "*"], ["*", 0, "*"], ["*", 1, "*"]], dtype=object
    )
    assert rows_of(starred, mddf.forbidden) == [[2, 2, value] for value in range(3)]
    assert len(rows_of(mddf.Diagram(ROWS), mddf.forbidden)) == 25
    assert rows_of(numpy.empty((0, 3))) == []


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([[0, 1]], "row 0: expected 3 cells"),
        ([[0, 1, 2], [0, 1, 2, 3]], "row 1, column 3"),
        ([[0, 1, "two"]], "row 0, column 2: found"),
        (numpy.zeros((2, 2)), "expected 3 columns"),
        (numpy.array([[0, 1, 2.5]]), "column 2: row 0 has 2.5"),
        (numpy.array([[0, 1, 2**63]], dtype=numpy.uint64), "column 2: row 0"),
        (pandas.DataFrame({"a": [0], "b": [None], "c": [0]}), "column 'b': row 0 is empty"),
        (pandas.DataFrame({"a": [0], "b": [numpy.nan], "c": [0]}), "column 'b': row 0 has nan"),
    ],
)
def test_a_faulty_table_names_the_place(table, words):
    with pytest.raises((ValueError, TypeError), match=words):
        rows_of(table)


def test_frames_make_a_catalog_without_a_python_step_for_each_row():
    def steps_for(repeats):
        frames = pandas.DataFrame(
            {"colour": ["red", "blue", "*"] * repeats, "doors": [3, 5, 2] * repeats}
        )
        steps = []

        def trace(*_):
            steps.append(None)
            return trace

        banned = pandas.DataFrame({"doors": [2], "colour": ["red"]})
        sys.settrace(trace)
        try:
            model = mddf.Model.from_frames([frames], forbidden=[banned])
        finally:
            sys.settrace(None)
        assert model.configure().choose("colour", "blue").values() == {
            "colour": ["blue"],
            "doors": [2, 5],
        }
        return len(steps)

    assert steps_for(50_000) < steps_for(1) + 10_000


def test_diagrams_are_sets():
    ten = mddf.Diagram.linear([(1, range(1, 7))] * 3, 10)
    rolls = mddf.Diagram([(6, 3, 1), (6, 6, 6)])
    assert (ten.count(), list(ten & rolls), (ten | rolls).count()) == (27, [(6, 3, 1)], 28)
    assert (2, 3, 5) in ten and (6, 6, 6) not in ten and (2**70, 0, 0) not in ten
    assert mddf.Diagram(list(ten)) == ten and not ten & ten.complement([range(1, 7)] * 3)
    sevens = mddf.Diagram.from_states(
        [range(10)] * 4, 0, lambda _, rest, digit: (10 * rest + digit) % 7, lambda rest: rest == 0
    )
    assert sevens.count() == 1429
    assert list(mddf.Diagram.sequence(4, 3, range(2), 2)) == [(1, 0, 0, 1)]


def test_a_small_diagram_draws_itself_and_a_large_one_does_not():
    small = mddf.Diagram.sequence(6, 3, range(2), range(7))
    shapes = [each.tag.split("}")[1] for each in ElementTree.fromstring(small._repr_svg_()).iter()]
    assert shapes.count("circle") == small.node_count
    assert mddf.Diagram.sequence(400, 3, range(2), range(99))._repr_svg_() is None
