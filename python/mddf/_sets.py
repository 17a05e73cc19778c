"""Sets of integers, as users give them and as the solver takes them."""

import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, SupportsIndex, TypeAlias

Integers: TypeAlias = SupportsIndex | Iterable[SupportsIndex]
"""One integer, a `range`, or any other collection of them."""

Spans: TypeAlias = list[tuple[int, int]]


def spans_of(values: Integers) -> Spans:
    if isinstance(values, range) and abs(values.step) == 1:
        return [(min(values[0], values[-1]), max(values[0], values[-1]))] if values else []
    members = values if isinstance(values, Iterable) else [values]
    spans: Spans = []
    for value in sorted(set(map(operator.index, members))):
        is_next = bool(spans) and spans[-1][1] + 1 == value
        spans.append((spans.pop()[0] if is_next else value, value))
    return spans


def band_of(values: Integers) -> tuple[int, int]:
    """The ends of a set that has no gap. They cross if it is empty."""
    spans = spans_of(values)
    if len(spans) > 1:
        raise ValueError(f"expected one integer or a range, found {values!r}")
    return spans[0] if spans else (1, 0)


class WideValues(Sequence[int]):
    """Integers in increasing order, too many to hold one by one."""

    def __init__(self, spans: Spans) -> None:
        self._ranges = [range(low, high + 1) for low, high in spans]

    def __len__(self) -> int:
        return sum(map(len, self._ranges))

    def __iter__(self) -> Iterator[int]:
        return (value for each in self._ranges for value in each)

    def __contains__(self, value: object) -> bool:
        return isinstance(value, SupportsIndex) and any(int(value) in each for each in self._ranges)

    def __getitem__(self, position: Any) -> Any:
        rank = range(len(self))[position]
        if isinstance(rank, range):
            return [self[each] for each in rank]
        for each in self._ranges:
            if rank < len(each):
                return each[rank]
            rank -= len(each)

    def __repr__(self) -> str:
        return " + ".join(map(repr, self._ranges))
