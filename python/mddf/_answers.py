"""What a configuration says of prices, faults and edits."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeAlias

from ._expression import Value
from ._solutions import Solution

Amount: TypeAlias = Decimal | int | float | str


def amount_text(amount: Amount) -> str:
    """A number gets a text that cannot be taken for one with thousands."""
    if isinstance(amount, str):
        return amount
    text = format(Decimal(str(amount)), "f")
    whole, _, decimals = text.lstrip("-").partition(".")
    return text.replace(whole, whole.zfill(4), 1) if len(decimals) == len("000") else text


@dataclass(frozen=True)
class Rule:
    """A rule, and where it is stated. It prints as its place and its text."""

    constraint: int
    """The position of its constraint in the model."""
    file: str | None
    sheet: str | None
    row: int | None
    """The row or the line. That of a table of allowed rows is its header's."""
    rows: list[int]
    """The rows of an allowed table that bear on the question."""
    text: str
    _words: str = field(repr=False)

    def __str__(self) -> str:
        return self._words


@dataclass(frozen=True)
class Prices:
    least: Decimal
    greatest: Decimal
    cheapest: Solution
    values: dict[str, dict[Value, tuple[Decimal, Decimal]]]
    """For each name and each valid value, the least and the greatest price with it."""


@dataclass(frozen=True)
class Explanation:
    choices: list[str]
    """A minimal list of the choices at fault, such as `RAM>=16`."""
    rules: list[Rule]
    repair: list[tuple[str, Value]] | None
    """The fewest choices to change, each with a value to take instead. `None` if none helps."""


@dataclass(frozen=True)
class Finding:
    """A value that is dead or forced, and the rules that make it so."""

    name: str
    value: Value
    through: Value
    """The last of a range, where a variable has over 1,000 dead values. Otherwise the same."""
    rules: list[Rule]


@dataclass(frozen=True)
class Audit:
    contradiction: list[Rule] | None
    """If there is no product at all, the rules at fault. Nothing else is then reported."""
    dead: list[Finding]
    forced: list[Finding]
    redundant: list[tuple[Rule, list[Rule]]]
    """The rules that could each be dropped, with the rules that make it so."""
    unused: list[Rule]
    """The rows of allowed tables that match no product."""


@dataclass(frozen=True)
class Diff:
    gained: int
    lost: int
    gained_examples: list[Solution]
    lost_examples: list[Solution]
