predicate gecode_regular(
    array[int] of var int: x, int: states, int: values, array[int] of int: next, int: start, set of int: accepting
);

predicate fzn_regular(
    array[int] of var int: x, int: states, int: values, array[int, int] of int: next, int: start, set of int: accepting
) = gecode_regular(x, states, values, array1d(next), start, accepting);
