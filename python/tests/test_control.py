import contextlib
import copy
import os
import signal
import threading
import time
from pathlib import Path

import numpy
import pytest

import mddf

CALLS = [
    lambda model, **limit: model.solve(**limit),
    lambda model, **limit: model.solve(threads=3, **limit),
    lambda model, **limit: model.count(**limit),
    lambda model, **limit: model.configure(**limit).values(),
]


@pytest.mark.parametrize("call", CALLS)
def test_a_time_limit_raises(endless, call):
    with pytest.raises(TimeoutError):
        call(endless, time_limit=0.2)


def threads():
    return {each.name for each in Path("/proc/self/task").glob("*")}


@contextlib.contextmanager
def interrupted(after=0.3):
    """The timer can fire only if the call has released the GIL. Its threads must then end."""
    before, timer = threads(), threading.Timer(after, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    deadline = time.monotonic() + 20
    while threads() - before:
        assert time.monotonic() < deadline, "the work goes on in the background"
        time.sleep(0.01)


@pytest.mark.parametrize("call", CALLS)
def test_another_thread_runs_meanwhile_and_ctrl_c_is_heard(endless, call):
    with interrupted():
        call(endless, time_limit=60)


def adding_up(automata, first_two=19):
    """Only a compilation that gets to the last constraint finds that 19 is out of reach."""
    model = mddf.Model()
    x = model.array("x", 1000, range(10))
    moves = [(total, value, (total + value) % 100) for total in range(100) for value in range(10)]
    model.post(mddf.regular(x, mddf.Automaton(0, [at, -at], moves)) for at in range(automata))
    model.post(x[0] + x[1] == first_two)
    return model


@pytest.mark.parametrize("call", CALLS)
def test_a_time_limit_interrupts_compilation(call):
    with pytest.raises(TimeoutError):
        call(adding_up(1), time_limit=0)


def test_a_time_limit_interrupts_cutting_into_subproblems():
    with pytest.raises(TimeoutError):
        adding_up(1)._native.split(2, mddf._native.Settings(time_limit=0))


@pytest.mark.parametrize("call", CALLS)
def test_ctrl_c_interrupts_compilation(call):
    model = adding_up(99)
    with interrupted():
        call(model)


def test_an_enumeration_that_is_interrupted_while_it_compiles_can_be_resumed():
    search = adding_up(1, first_two=18).solutions(search="dom-min")
    with interrupted(after=0.01):
        next(search)
    assert sum(next(search).values()) % 100 == 0


def test_ctrl_c_interrupts_building_a_diagram():
    with interrupted():
        mddf.Diagram.linear([(3**at, range(2)) for at in range(25)] * 2, range(3**24, 3**25))


def test_ctrl_c_interrupts_reading_a_file_that_never_ends(tmp_path):
    def write():
        with contextlib.suppress(BrokenPipeError), (tmp_path / "pipe").open("w") as pipe:
            pipe.write('<instance format="XCSP3" type="CSP">')
            while True:
                pipe.write("<!-- more to come -->\n" * 1000)
                time.sleep(0.001)

    os.mkfifo(tmp_path / "pipe")
    with interrupted():
        threading.Thread(target=write, daemon=True).start()
        mddf.read(tmp_path / "pipe")


def test_a_large_table_is_posted_whole():
    """Over a million cells are converted in stretches, and posted from another thread."""
    model = mddf.Model()
    x = model.array("x", 3, range(1000))
    rows = numpy.arange(400_000)[:, None] // [1, 1000, 400_000] % 1000
    rule = mddf.allowed(x, rows)
    twin = copy.copy(model)
    model.post(rule, x[1] == 399)
    assert (model.count(), twin.count()) == (1000, 1000**3)


def test_a_limit_ends_an_enumeration_incomplete(endless):
    search = endless.solutions(fail_limit=25)
    assert (list(search), search.is_complete, search.statistics["failures"]) == ([], False, 25)


def test_the_best_solution_at_a_limit_is_not_called_optimal():
    model = mddf.Model()
    x = model.array("x", 30, range(30))
    model.post(a != b for at, a in enumerate(x) for b in x[:at])
    worst = model.variable("worst", range(30))
    model.post(each <= worst for each in x)
    model.minimise(worst)
    best = model.solve(fail_limit=200)
    assert (best.cost, best.is_optimal) == (29, False)


def pairs():
    model = mddf.Model()
    x = model.array("x", 40, range(7))
    model.post(x[at] + x[at + 1] >= 5 for at in range(0, 40, 2))
    model.minimise(sum(x))
    return model, x


def test_a_callback_hears_of_each_improvement_from_the_hint_on():
    (model, x), heard = pairs(), []
    best = model.solve(hint=dict.fromkeys(x, 6), on_solution=heard.append)
    costs = [each.cost for each in heard]
    assert (costs[0], costs[-1], costs) == (240, 100, sorted(set(costs), reverse=True))
    assert all(each.bound <= 100 for each in heard)
    assert (best.is_optimal, best.bound, best.gap) == (True, 100, 0)


def test_a_callback_can_stop_the_search_and_a_solution_is_a_hint():
    model, x = pairs()
    first = model.solve(hint={"x[0]": 6, x[1]: 6}, on_solution=lambda _: True)
    assert (first[x][:2], first.is_optimal) == ([6, 6], False)
    assert dict(next(model.solutions(hint=first))) == dict(first)


def test_a_gap_stops_the_search_early():
    model, x = pairs()
    best = model.solve(hint=dict.fromkeys(x, 6), gap=1)
    assert (best.cost, best.is_optimal, best.gap) == (240, False, (240 - best.bound) / 240)
    with pytest.raises(ValueError, match="gap"):
        model.solve(gap=-1)
    with pytest.raises(ValueError, match="another model"):
        model.solve(hint={pairs()[1][0]: 1})
