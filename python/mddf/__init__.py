"""A constraint solver for problems made of tables, decision diagrams and automata.

>>> import mddf
>>> model = mddf.Model()
>>> hens, rabbits = model.array("animals", 2, range(36))
>>> model.post(hens + rabbits == 35, 2 * hens + 4 * rabbits == 94)
>>> model.solve()[rabbits]
12
"""

from ._answers import Audit, Diff, Explanation, Finding, Prices, Rule
from ._configuration import Configuration
from ._constraints import (
    Constraint,
    all_different,
    allowed,
    bin_packing,
    cardinality,
    channel,
    circuit,
    cumulative,
    forbidden,
    lex,
    no_overlap,
    no_overlap_boxes,
    precedence,
    regular,
    subcircuit,
)
from ._diagram import Automaton, Diagram
from ._expression import (
    Expr,
    Var,
    all_of,
    any_of,
    count,
    element,
    if_then_else,
    maximum,
    minimum,
    n_values,
    total,
)
from ._model import Model, read
from ._native import __version__
from ._solutions import Solution, Solutions

__all__ = [
    "Audit",
    "Automaton",
    "Configuration",
    "Constraint",
    "Diagram",
    "Diff",
    "Explanation",
    "Expr",
    "Finding",
    "Model",
    "Prices",
    "Rule",
    "Solution",
    "Solutions",
    "Var",
    "__version__",
    "all_different",
    "all_of",
    "allowed",
    "any_of",
    "bin_packing",
    "cardinality",
    "channel",
    "circuit",
    "count",
    "cumulative",
    "element",
    "forbidden",
    "if_then_else",
    "lex",
    "maximum",
    "minimum",
    "n_values",
    "no_overlap",
    "no_overlap_boxes",
    "precedence",
    "read",
    "regular",
    "subcircuit",
    "total",
]
