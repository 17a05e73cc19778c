"""Models."""

from __future__ import annotations

import errno
import operator
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, SupportsIndex, overload

from . import _constraints, _native
from ._answers import Amount, amount_text
from ._configuration import Configuration
from ._constraints import Constraint
from ._expression import Expr, Term, Value, Var, common_model, tokens_of
from ._pickling import Reduced, reduced
from ._sets import spans_of
from ._solutions import Solution, Solutions
from ._tables import distinct_values, is_frame, is_integer
from ._variables import Variables


def read(
    *paths: str | os.PathLike[str],
    prices: str | os.PathLike[str] | None = None,
    strict: bool = False,
) -> Model:
    """Reads XCSP, FlatZinc or a feature model, any number of spreadsheets and folders, or both.

    `prices` is a spreadsheet or a WCSP file. With `strict`, a warning is a `ValueError`.
    """
    for path in paths if prices is None else (*paths, prices):
        if not Path(path).exists():
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
    model = Model()
    model._native = _native.Model.read(list(paths))
    if prices is not None:
        model._native = model._native.with_prices(prices)
    if strict and model._native.warnings():
        raise ValueError("\n".join(model._native.warnings()))
    for warning in model._native.warnings():
        warnings.warn(warning, stacklevel=2)
    return model


class Model(Variables):
    """Variables, the constraints on them, and perhaps an objective.

    `model["x"]` is the variable, or the array, of that name.
    """

    @classmethod
    def from_frames(cls, allowed: Iterable[Any], forbidden: Iterable[Any] = ()) -> Model:
        """A model of pandas frames, in which columns of the same name are one variable.

        Its values are those that the frames name: integers if they all are, and strings if not.
        """
        tables = [(each, True) for each in allowed] + [(each, False) for each in forbidden]
        columns: dict[str, dict[Any, None]] = {}
        for frame, _ in tables:
            if not is_frame(frame):
                raise TypeError(f"expected a list of frames, found a {type(frame).__name__} in it")
            for at, name in enumerate(frame.columns):
                named = (
                    each for each in distinct_values(frame.iloc[:, at].dropna())[1] if each != "*"
                )
                columns.setdefault(str(name), {}).update(dict.fromkeys(named))
        model = cls()
        for name, values in columns.items():
            if not values:
                raise ValueError(f'column {name!r} has no value, or only "*"')
            kind: Any = int if all(map(is_integer, values)) else str
            model.variable(name, map(kind, values))
        for frame, is_allowed in tables:
            model.post(
                _constraints.table([model[str(name)] for name in frame.columns], frame, is_allowed)
            )
        return model

    def variable(self, name: str, domain: Iterable[SupportsIndex] | Iterable[str]) -> Var:
        """Adds a variable whose values are integers, such as `range(10)`, or strings."""
        var: Var = self.array(name, (), domain)
        return var

    @overload
    def array(self, name: str, shape: int, domain: Iterable[Any]) -> list[Var]: ...
    @overload
    def array(self, name: str, shape: Sequence[int], domain: Iterable[Any]) -> Any: ...
    def array(self, name: str, shape: int | Sequence[int], domain: Iterable[Any]) -> Any:
        """Adds variables such as `x[0][0]` to `x[2][3]` for the shape (3, 4), as nested lists."""
        sizes = [
            operator.index(size) for size in (shape if isinstance(shape, Iterable) else [shape])
        ]
        if min(sizes, default=0) < 0 or isinstance(domain, str):
            raise ValueError("expected sizes of 0 or more, and a collection of values")
        values: Any = domain if isinstance(domain, range) else list(domain)
        if isinstance(values, list) and any(isinstance(value, str) for value in values):
            self._native.add_symbolic(name, sizes, values)
        else:
            self._native.add_array(name, sizes, spans_of(values))
        return self[name]

    def post(self, *rules: Constraint | Expr | bool | Iterable[Any]) -> None:
        """Adds constraints, conditions that must hold, or any nested lists of them."""
        for rule in rules:
            if isinstance(rule, Expr | bool):
                self._expect_own(common_model([rule]))
                self._native.post(_native.Constraint.holds(tokens_of(rule)))
            elif isinstance(rule, Constraint):
                self._expect_own(rule._model)
                self._native.post(rule._native)
            elif isinstance(rule, Iterable) and not isinstance(rule, str):
                self.post(*rule)
            else:
                raise TypeError(f"expected a constraint or a condition, found {rule!r}")

    def minimise(self, expression: Term) -> None:
        """Asks for a solution in which the expression is least, instead of any earlier aim."""
        self._expect_own(common_model([expression]))
        self._native.optimise(tokens_of(expression), False)

    def maximise(self, expression: Term) -> None:
        """Asks for a solution in which the expression is greatest, instead of any earlier aim."""
        self._expect_own(common_model([expression]))
        self._native.optimise(tokens_of(expression), True)

    minimize = minimise
    maximize = maximise

    def solutions(
        self,
        *,
        time_limit: float | None = None,
        fail_limit: int | None = None,
        threads: int = 1,
        seed: int = 0,
        filter: str = "auto",
        search: str = "auto",
        gap: float | None = None,
        hint: Mapping[Any, Value] | None = None,
    ) -> Solutions:
        """Every solution once, lazily. With an objective, those that each improve on the last.

        The options are those of the command `mddf solve`. A limit ends the iteration, and leaves
        its `is_complete` false. A `hint` maps some variables or names to values to try first, as an
        earlier solution does.
        """
        settings = _native.Settings(
            time_limit=time_limit,
            fail_limit=fail_limit,
            threads=threads,
            seed=seed,
            filter=filter,
            search=search,
            gap=gap,
            hint=[self._pair(*pair) for pair in ({} if hint is None else hint).items()],
        )
        return Solutions(self, self._native.solutions(settings))

    def solve(
        self, *, on_solution: Callable[[Solution], object] | None = None, **options: Any
    ) -> Solution | None:
        """A solution, or `None` if there is none. It takes the options of `solutions`.

        With an objective it is the best found, and `is_optimal` unless a limit came first. A
        limit before any solution raises `TimeoutError`. `on_solution` is called with each solution
        as it comes, and ends the search by returning `True`.
        """
        search, best = self.solutions(**options), None
        try:
            for best in search:
                is_stopped = on_solution is not None and on_solution(best) is True
                if is_stopped or best.cost is None:
                    return best
        finally:
            search.close()
        if best is None and not search.is_complete:
            raise TimeoutError("stopped before the answer was known")
        if best is not None:
            best.is_optimal, best.bound = search.is_complete, search.bound
        return best

    def count(self, *, time_limit: float | None = None) -> int:
        """The exact number of solutions, whatever the objective. Raises `TimeoutError` if late."""
        return self._native.count(_native.Settings(time_limit=time_limit))

    def configure(self, *, time_limit: float | None = None) -> Configuration:
        """The state in which nothing is chosen. The limit applies to this and to each query."""
        return Configuration(self, self._native.configure(_native.Settings(time_limit=time_limit)))

    def store(self, path: str | os.PathLike[str], *, time_limit: float | None = None) -> bool:
        """Writes the catalog for `read`. Returns whether it could be compiled first."""
        return self._native.store(path, _native.Settings(time_limit=time_limit))

    def add_price(self, amount: Amount, values: Mapping[Any, Value] | None = None) -> None:
        """Adds to the price of every product with these values of some variables or names."""
        pairs = [self._pair(*pair) for pair in ({} if values is None else values).items()]
        self._native.add_price(pairs, amount_text(amount))

    @property
    def currency(self) -> str | None:
        """The code or the sign that the prices name."""
        return self._native.currency()

    def price_of(self, product: Solution) -> Decimal:
        """What a product costs."""
        return Decimal(self._native.price_of(self._row_of(product)))

    def to_csv(self, products: Iterable[Solution]) -> str:
        """A header and a row for each product, in which a spreadsheet leaves every name text."""
        return self._native.to_csv([self._row_of(product) for product in products])

    def _row_of(self, product: Solution) -> list[int]:
        if product._model._origin != self._origin:
            raise ValueError("the solution belongs to another model")
        return product._values

    def __repr__(self) -> str:
        variables, constraints = self._outline()
        return f"<Model: {variables} variables, {constraints} constraints>"

    def __deepcopy__(self, _memo: object = None) -> Model:
        """A copy has variables of its own, under the same names."""
        copy = type(self)()
        copy._native = self._native.copy()
        return copy

    __copy__ = __deepcopy__

    def __reduce__(self) -> Reduced:
        own = {"_native", "_variables", "_origin"}
        return reduced(self, own, self._origin, self._native.to_wire())

    @classmethod
    def _restored(cls, origin: bytes, wire: bytes) -> Model:
        model = cls.__new__(cls)
        model._native, model._variables, model._origin = _native.Model.from_wire(wire), {}, origin
        return model

    def _outline(self) -> tuple[int, int]:
        return self._native.variable_count(), self._native.constraint_count()
