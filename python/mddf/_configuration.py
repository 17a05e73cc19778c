"""The persistent configuration."""

from __future__ import annotations

from collections.abc import Sequence

from . import _native
from ._expression import Value, Var
from ._pickling import Reduced, reduced
from ._variables import Variables as Model


class Catalog:
    """The compiled model, which a pickle holds once for all the states that share it."""

    def __init__(self, start: _native.Configuration) -> None:
        self.start = start

    def __reduce__(self) -> Reduced:
        return reduced(self, {"start"}, None, self.start.to_wire())

    @classmethod
    def _restored(cls, _data: None, wire: bytes) -> Catalog:
        return cls(_native.Configuration.from_wire(wire))


class Configuration:
    """Some choices of values, from `Model.configure`.

    A state never changes: choosing and withdrawing return a new one. Any number of threads can
    query states at once. A variable is given as itself or by its name.
    """

    def __init__(self, model: Model, native: _native.Configuration) -> None:
        self._model, self._native, self._catalog = model, native, Catalog(native)

    @property
    def choices(self) -> list[tuple[str, Value]]:
        """In the order in which they were made."""
        return self._named(self._native.choices())

    def choose(self, variable: Var | str, value: Value) -> Configuration:
        """With one more choice, which may contradict others. To change a value, withdraw first."""
        return self._successor(self._native.choose(*self._model._pair(variable, value)))

    def withdraw(self, variable: Var | str) -> Configuration:
        """Without any choice on the variable."""
        return self._successor(self._native.withdraw(self._model._index_of(variable)))

    def count(self) -> int:
        """The exact number of solutions that agree with the choices."""
        return self._native.count()

    def values(self) -> dict[str, Sequence[Value]]:
        """For each name, exactly the values that it has in some such solution."""
        model, values = self._model, enumerate(self._native.values())
        return {model._native.name(var): model._values_of(var, spans) for var, spans in values}

    def why_not(self, variable: Var | str, value: Value) -> list[tuple[str, Value]] | None:
        """A minimal list of the choices that rule the value out, or `None` if it is valid."""
        culprits = self._native.why_not(*self._model._pair(variable, value))
        return None if culprits is None else self._named(culprits)

    def conflict(self) -> list[tuple[str, Value]] | None:
        """A minimal list of the choices that leave no solution, or `None` if there is one."""
        culprits = self._native.conflict()
        return None if culprits is None else self._named(culprits)

    def __repr__(self) -> str:
        return f"<Configuration {self.choices}>"

    def __reduce__(self) -> Reduced:
        own = {"_model", "_native", "_catalog"}
        return reduced(self, own, self._native.choices(), self._model, self._catalog)

    @classmethod
    def _restored(
        cls, choices: list[tuple[int, int]], model: Model, catalog: Catalog
    ) -> Configuration:
        state = cls(model, catalog.start)
        for var, value in choices:
            state = state._successor(state._native.choose(var, value))
        state._catalog = catalog
        return state

    def _successor(self, native: _native.Configuration) -> Configuration:
        state = Configuration(self._model, native)
        state._catalog = self._catalog
        return state

    def _named(self, choices: list[tuple[int, int]]) -> list[tuple[str, Value]]:
        return [
            (self._model._native.name(var), self._model._value_of(var, value))
            for var, value in choices
        ]
