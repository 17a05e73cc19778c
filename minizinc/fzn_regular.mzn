predicate mddf_regular(
    array[int] of var int: x,
    int: states,
    set of int: values,
    array[int] of int: next,
    int: start,
    set of int: accepting
);

predicate fzn_regular(
    array[int] of var int: x,
    int: states,
    int: values,
    array[int, int] of int: next,
    int: start,
    set of int: accepting
) =
    mddf_regular(x, states, 1..values, array1d(next), start, accepting);
