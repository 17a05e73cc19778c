"""Solutions, and the search that finds them one after another."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NoReturn, overload

from . import _native
from ._expression import Value, Var
from ._pickling import Reduced, reduced
from ._variables import Variables as Model

MAX_BATCH = 1024


class Solution(Mapping[str, Value]):
    """A value for each variable. Index it with a variable, a name, or any nested list of them."""

    cost: int | None
    """The value of the objective, if the model has one."""
    is_optimal: bool
    """Whether it has been proved that no solution is better."""
    bound: int | None
    """With an objective, its best value that was not ruled out when this was handed over."""

    def __init__(self, model: Model, values: list[int], cost: int | None) -> None:
        self._model, self._values, self.cost, self.is_optimal = model, values, cost, False
        self.bound = None

    @property
    def gap(self) -> float | None:
        """The distance between `cost` and `bound`, as a part of the cost, or of 1 if that is 0."""
        if self.cost is None or self.bound is None:
            return None
        return abs(self.cost - self.bound) / max(1, abs(self.cost))

    @overload
    def __getitem__(self, key: Var) -> Value: ...
    @overload
    def __getitem__(self, key: str | Iterable[Any]) -> Any: ...
    def __getitem__(self, key: Var | str | Iterable[Any]) -> Any:
        if isinstance(key, str):
            return self[self._model[key]]
        if not isinstance(key, Var):
            return [None if each is None else self[each] for each in key]
        var = key if key._model is self._model else self._model._counterpart(key)
        if var._model is not self._model or var._index >= len(self._values):
            raise KeyError(f"{key.name} is not a variable of the model that was solved")
        return self._model._value_of(var._index, self._values[var._index])

    def __iter__(self) -> Iterator[str]:
        return map(self._model._native.name, range(len(self)))

    def __len__(self) -> int:
        return min(len(self._values), self._model._native.variable_count())

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"Solution({dict(self)}{'' if self.cost is None else f', cost={self.cost}'})"

    def __reduce__(self) -> Reduced:
        own = {"_model", "_values", "cost", "is_optimal", "bound"}
        data = (self._values, self.cost, self.is_optimal, self.bound)
        return reduced(self, own, data, self._model)

    @classmethod
    def _restored(
        cls, data: tuple[list[int], int | None, bool, int | None], model: Model
    ) -> Solution:
        solution = cls.__new__(cls)
        solution._model = model
        solution._values, solution.cost, solution.is_optimal, solution.bound = data
        return solution


class Solutions(Iterator[Solution]):
    """A search that goes on when a solution is asked for. After Ctrl-C it can be resumed."""

    is_complete: bool
    """Whether it has ended because no solution is left, and not at a limit."""
    statistics: dict[str, int]
    """The failures, decisions, revisions and restarts so far."""
    bound: int | None
    """With an objective, its best value that is not yet ruled out."""

    def __init__(self, model: Model, native: _native.Solutions) -> None:
        self._model, self._native, self._batch, self._has_ended = model, native, 1, False
        self._found: deque[tuple[list[int], int | None]] = deque()
        self.is_complete, self.statistics, self.bound = False, {}, None

    def __next__(self) -> Solution:
        if not self._found and not self._has_ended:
            found, end, counts = self._native.next_batch(self._batch)
            self.bound = self._native.bound()
            self._found += found
            self._has_ended, self.is_complete = end is not None, bool(end)
            self._batch = min(2 * self._batch, MAX_BATCH)
            names = ("failures", "decisions", "revisions", "restarts")
            self.statistics = dict(zip(names, counts, strict=True))
        if not self._found:
            raise StopIteration
        solution = Solution(self._model, *self._found.popleft())
        solution.bound = self.bound
        return solution

    def close(self) -> None:
        """Ends the search and its threads. Dropping the iterator does the same."""
        self._native.stop()
        self._found.clear()
        self._has_ended = True

    def __reduce__(self) -> NoReturn:
        raise TypeError("a search in progress cannot be pickled; send its model or its solutions")
