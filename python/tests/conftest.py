import pytest

import mddf


def queens(size):
    model = mddf.Model()
    rows = model.array("row", size, range(size))
    model.post(
        mddf.all_different(row + at * slope for at, row in enumerate(rows)) for slope in (-1, 0, 1)
    )
    return model


@pytest.fixture(name="queens")
def queens_fixture():
    return queens


@pytest.fixture
def endless():
    """Thirty pigeons in 29 holes, stated pair by pair so that no propagator sees it."""
    model = mddf.Model()
    x = model.array("x", 30, range(29))
    model.post(a != b for at, a in enumerate(x) for b in x[:at])
    return model
