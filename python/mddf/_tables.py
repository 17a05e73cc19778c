"""Tables from rows, NumPy arrays and pandas frames. Neither library is needed unless it is used."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from . import _native

Rows: TypeAlias = Iterable[Iterable[Any]] | Any
"""Rows of integers, strings, `range`s and `"*"`; a two-dimensional array; or a frame."""

STAR = -(2**63)
LARGEST = 2**62


def is_frame(rows: Rows) -> bool:
    return hasattr(rows, "iloc") and hasattr(rows, "columns")


def is_array(rows: Rows) -> bool:
    return is_frame(rows) or hasattr(rows, "__array_interface__")


def table_of(rows: Rows, are_symbolic: Sequence[bool], model: _native.Model) -> _native.Table:
    if not is_array(rows):
        return _native.Table.from_rows(rows, list(are_symbolic), model)
    import numpy

    array: Any = rows
    if len(array) and tuple(array.shape[1:]) != (len(are_symbolic),):
        raise ValueError(
            f"the table has the shape {array.shape}, expected {len(are_symbolic)} columns"
        )
    cells = numpy.empty((len(array), len(are_symbolic)), dtype=numpy.int64)
    for at, is_symbolic in enumerate(are_symbolic if len(array) else []):
        column = array.iloc[:, at] if is_frame(array) else array[:, at]
        try:
            cells[:, at] = codes_of(column, model if is_symbolic else None)
        except (TypeError, ValueError, OverflowError) as error:
            name = array.columns[at] if is_frame(array) else at
            raise type(error)(f"column {name!r}: {error}") from None
    return _native.Table.from_bytes(len(are_symbolic), cells.tobytes())


def distinct_values(column: Any) -> tuple[Any, list[Any]]:
    """Each row's position among the distinct values of a column, and those values."""
    import numpy

    if hasattr(column, "factorize"):
        positions, values = column.factorize()
        missing = positions < 0
    else:
        missing = numpy.ma.getmaskarray(column)
        comparable = column.astype(str) if column.dtype == object else numpy.asarray(column)
        _, firsts, positions = numpy.unique(comparable, return_index=True, return_inverse=True)
        values = column[firsts]
    if missing.any():
        raise ValueError(f'row {missing.argmax()} is empty, expected a value or "*"')
    return positions, values.tolist()


def codes_of(column: Any, symbols: _native.Model | None) -> Any:
    """Only the distinct values of a column that is not of integers pass through Python."""
    import numpy

    plain = numpy.asarray(column) if isinstance(column.dtype, numpy.dtype) else None
    if (
        not symbols
        and plain is not None
        and plain.dtype.kind in "iubf"
        and not numpy.ma.is_masked(column)
    ):
        is_wrong = (
            ~((plain > -LARGEST) & (plain < LARGEST))
            if plain.dtype.itemsize == 8
            else plain != plain
        )
        if plain.dtype.kind == "f":
            is_wrong |= plain != numpy.floor(plain)
            is_wrong |= numpy.isinf(plain)
        if is_wrong.any():
            row = is_wrong.argmax()
            raise ValueError(f"row {row} has {plain[row]}, expected an integer within ±2^62")
        return plain
    positions, values = distinct_values(column)
    return numpy.array([code_of(value, symbols) for value in values], dtype=numpy.int64)[positions]


def code_of(value: Any, symbols: _native.Model | None) -> int:
    if value == "*":
        return STAR
    if symbols:
        code = symbols.symbol(str(value))
        if code is None:
            raise ValueError(f"no variable has the value {value!r}")
        return code
    if not is_integer(value):
        raise TypeError(f"found {value!r}, expected an integer")
    return int(value)


def is_integer(value: Any) -> bool:
    is_whole = hasattr(value, "__index__") or (isinstance(value, float) and value.is_integer())
    return is_whole and abs(value) < LARGEST
