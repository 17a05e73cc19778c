predicate mddf_cost_regular(
    array[int] of var int: x,
    int: states,
    int: values,
    array[int] of int: next,
    int: start,
    set of int: accepting,
    array[int] of int: cost,
    var int: total
);

predicate fzn_cost_regular(
    array[int] of var int: x,
    int: states,
    int: values,
    array[int, int] of int: next,
    int: start,
    set of int: accepting,
    array[int, int] of int: cost,
    var int: total
) =
    mddf_cost_regular(x, states, values, array1d(next), start, accepting, array1d(cost), total);
