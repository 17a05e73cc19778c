predicate mddf_regular_nfa(
    array[int] of var int: x,
    int: states,
    set of int: values,
    array[int] of set of int: next,
    int: start,
    set of int: accepting
);

predicate fzn_regular_nfa(
    array[int] of var int: x,
    int: states,
    int: values,
    array[int, int] of set of int: next,
    int: start,
    set of int: accepting
) =
    mddf_regular_nfa(x, states, 1..values, array1d(next), start, accepting);
