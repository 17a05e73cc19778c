import signal
import threading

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


@pytest.mark.parametrize("call", CALLS)
def test_another_thread_runs_meanwhile_and_ctrl_c_is_heard(endless, call):
    """The timer can fire only if the call has released the GIL."""
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            call(endless, time_limit=60)
    finally:
        signal.signal(signal.SIGINT, previous)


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
