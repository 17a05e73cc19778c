include "fzn_regular.mzn";

predicate fzn_regular_set(
    array[int] of var int: x,
    int: states,
    set of int: values,
    array[int, int] of int: next,
    int: start,
    set of int: accepting
) =
    mddf_regular(x, states, values, array1d(next), start, accepting);

predicate fzn_regular(
    array[int] of var int: x,
    int: states,
    set of int: values,
    array[int, int] of int: next,
    int: start,
    set of int: accepting
) =
    mddf_regular(x, states, values, array1d(next), start, accepting);
