"""The part of a model that its solutions and configurations need."""

from __future__ import annotations

import contextlib
import math
import operator
import uuid
from collections.abc import Sequence
from typing import Any

from . import _native
from ._expression import Model, Value, Var
from ._sets import Spans, WideValues

# More integers than this are not made into a list.
MAX_LISTED = 1_000_000


class Variables:
    """Turns the extension's indices and integers into variables and their values, and back."""

    def __init__(self) -> None:
        self._native = _native.Model()
        self._variables: dict[int, Var] = {}
        # A pickle keeps this, so that what comes back from another process knows our variables.
        self._origin = uuid.uuid4().bytes

    def __getitem__(self, name: str) -> Any:
        array = self._native.array_named(name)
        if array is None:
            try:
                return self._var(self._native.variable_named(name))
            except ValueError as error:
                raise KeyError(str(error)) from None
        shape, indices = array
        cells: list[Any] = [None if index is None else self._var(index) for index in indices]
        for depth in reversed(range(len(shape))):
            size = shape[depth]
            cells = [cells[at * size : (at + 1) * size] for at in range(math.prod(shape[:depth]))]
        return cells[0]

    @property
    def variables(self) -> list[Var]:
        """In order of declaration."""
        return [self._var(index) for index in range(self._native.variable_count())]

    def _counterpart(self, var: Var) -> Var:
        """This model's variable of the same name, if one model was pickled from the other."""
        if var._model is not self and var._model._origin == self._origin:
            with contextlib.suppress(ValueError):
                return self._var(self._native.variable_named(var.name))
        return var

    def _var(self, index: int) -> Var:
        var = self._variables.get(index)
        return self._variables.setdefault(index, Var(self, index)) if var is None else var

    def _expect_own(self, model: Model | None) -> None:
        if model is not None and model is not self:
            raise ValueError("a variable belongs to another model")

    def _index_of(self, variable: Var | str) -> int:
        var = self[variable] if isinstance(variable, str) else variable
        if not isinstance(var, Var):
            raise TypeError(f"expected one variable, found {variable!r}")
        var = self._counterpart(var)
        self._expect_own(var._model)
        return var._index

    def _pair(self, variable: Var | str, value: Value) -> tuple[int, int]:
        var = self._index_of(variable)
        if isinstance(value, str) or self._native.is_symbolic(var):
            return var, self._symbol_named(var, value)
        return var, operator.index(value)

    def _symbol_named(self, var: int, value: Value) -> int:
        """A feature's values are `false` and `true`, which Python spells with capitals."""
        is_feature = [self._native.symbol_of(var, it) for it in (0, 1)] == ["false", "true"]
        text = str(value).lower() if is_feature and isinstance(value, bool) else str(value)
        return self._native.value_named(var, text)

    def _value_of(self, var: int, value: int) -> Value:
        symbol = self._native.symbol_of(var, value)
        return value if symbol is None else symbol

    def _values_of(self, var: int, spans: Spans) -> Sequence[Value]:
        if sum(high - low + 1 for low, high in spans) > MAX_LISTED and not self._native.is_symbolic(
            var
        ):
            return WideValues(spans)
        return [self._value_of(var, value) for value in self._native.in_listed_order(var, spans)]
