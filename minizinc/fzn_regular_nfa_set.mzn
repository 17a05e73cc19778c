include "fzn_regular_nfa.mzn";

predicate fzn_regular_nfa(
    array[int] of var int: x,
    int: states,
    set of int: values,
    array[int, int] of set of int: next,
    int: start,
    set of int: accepting
) =
    mddf_regular_nfa(x, states, values, array1d(next), start, accepting);
