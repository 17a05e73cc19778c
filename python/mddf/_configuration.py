"""The persistent configuration."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from . import _native
from ._answers import Amount, Audit, Diff, Explanation, Finding, Prices, Rule, amount_text
from ._expression import Value, Var
from ._pickling import Reduced, reduced
from ._solutions import Solution, Solutions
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
        """The values that are chosen, in the order in which they were."""
        return self._named(self._native.choices())

    @property
    def all_choices(self) -> list[str]:
        """Those that exclude or bound too, as `restrict` takes them."""
        return self._native.choice_texts()

    def choose(self, variable: Var | str, value: Value) -> Configuration:
        """With one more choice, which may contradict others. To change a value, withdraw first."""
        return self._successor(self._native.choose(*self._model._pair(variable, value)))

    def exclude(self, variable: Var | str, value: Value) -> Configuration:
        """With the choice of any other value."""
        var, excluded = self._model._pair(variable, value)
        return self._successor(self._native.with_choices([(var, "!=", excluded, None)]))

    def restrict(self, choice: str) -> Configuration:
        """With a choice such as `"RAM >= 16"`, `"OS != ChromeOS"` or `"OS = Ubuntu"`."""
        return self._successor(self._native.restrict(choice))

    def withdraw(self, variable: Var | str) -> Configuration:
        """Without any choice on the variable."""
        return self._successor(self._native.withdraw(self._model._index_of(variable)))

    def count(self) -> int:
        """The exact number of solutions that agree with the choices."""
        return self._native.count()

    def values(self, *, max_price: Amount | None = None) -> dict[str, Sequence[Value]]:
        """For each name, exactly the values that it has in some such solution within the budget."""
        model, native = self._model, self._native
        values = enumerate(
            native.values() if max_price is None else native.values_within(amount_text(max_price))
        )
        return {model._native.name(var): model._values_of(var, spans) for var, spans in values}

    def why_not(self, variable: Var | str, value: Value) -> list[tuple[str, Value]] | None:
        """A minimal list of the choices that rule the value out, or `None` if it is valid."""
        culprits = self._native.why_not(*self._model._pair(variable, value))
        return None if culprits is None else self._named(culprits)

    def conflict(self) -> list[tuple[str, Value]] | None:
        """A minimal list of the choices that leave no solution, or `None` if there is one."""
        culprits = self._native.conflict()
        return None if culprits is None else self._named(culprits)

    def why(self, wish: str | None = None) -> Explanation | None:
        """Why a choice such as `"OS=Ubuntu"` is ruled out, or with none why there is no solution.

        It is `None` if nothing is wrong.
        """
        answer = self._native.why(wish)
        if answer is None:
            return None
        choices, rules, changes = answer
        repair = [(old, self._model._value_of(var, new)) for old, var, new in changes or []]
        return Explanation(choices, _rules(rules), None if changes is None else repair)

    def prices(self) -> Prices | None:
        """The exact ranges of prices and a cheapest product, or `None` if there is no product."""
        answer = self._native.prices()
        if answer is None:
            return None
        (least, greatest, cheapest, ranges), model = answer, self._model
        values = {
            model._native.name(var): {
                model._value_of(var, value): (Decimal(low), Decimal(high))
                for value, low, high in own
            }
            for var, own in enumerate(ranges)
        }
        return Prices(Decimal(least), Decimal(greatest), Solution(model, cheapest, None), values)

    def audit(self) -> Audit:
        """The dead and the forced values, and the rules that change nothing, with their causes."""
        contradiction, dead, forced, redundant, unused = self._native.audit()
        return Audit(
            None if contradiction is None else _rules(contradiction),
            self._findings(dead),
            self._findings(forced),
            [(Rule(*rule), _rules(causes)) for rule, causes in redundant],
            _rules(unused),
        )

    def diff(self, new: Configuration, *, examples: int = 3) -> Diff:
        """The products that an edited catalog has gained and lost, beside this one."""
        gained, gained_examples = new._native.products_beyond(self._native, examples)
        lost, lost_examples = self._native.products_beyond(new._native, examples)
        return Diff(gained, lost, new._products(gained_examples), self._products(lost_examples))

    def sample(self, count: int, *, seed: int = 0) -> list[Solution]:
        """So many products, each drawn uniformly and on its own."""
        return self._products(self._native.sample(count, seed))

    def cover(self, strength: int = 2, *, seed: int = 0) -> list[Solution]:
        """Few products among which every possible combination of so many values occurs."""
        return self._products(self._native.cover(strength, seed))

    def products(self) -> Solutions:
        """Every product once, lazily."""
        return Solutions(self._model, self._native.to_model().solutions(_native.Settings()))

    def __repr__(self) -> str:
        return f"<Configuration {self.choices}>"

    def __reduce__(self) -> Reduced:
        own = {"_model", "_native", "_catalog"}
        return reduced(self, own, self._native.all_choices(), self._model, self._catalog)

    @classmethod
    def _restored(
        cls, choices: list[_native._AnyChoice], model: Model, catalog: Catalog
    ) -> Configuration:
        state = cls(model, catalog.start.with_choices(choices))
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

    def _products(self, rows: list[list[int]]) -> list[Solution]:
        return [Solution(self._model, row, None) for row in rows]

    def _findings(self, findings: list[_native._Finding]) -> list[Finding]:
        name, value_of = self._model._native.name, self._model._value_of
        return [
            Finding(name(var), value_of(var, first), value_of(var, last), _rules(rules))
            for var, first, last, rules in findings
        ]


def _rules(rules: list[_native._Rule]) -> list[Rule]:
    return [Rule(*rule) for rule in rules]
