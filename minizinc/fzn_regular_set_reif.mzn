include "fzn_regular_reif.mzn";

predicate fzn_regular_set_reif(
    array[int] of var int: x,
    int: states,
    set of int: values,
    array[int, int] of int: next,
    int: start,
    set of int: accepting,
    var bool: holds
) =
    mddf_regular_reif(x, states, values, array1d(next), start, accepting, holds);

predicate fzn_regular_reif(
    array[int] of var int: x,
    int: states,
    set of int: values,
    array[int, int] of int: next,
    int: start,
    set of int: accepting,
    var bool: holds
) =
    mddf_regular_reif(x, states, values, array1d(next), start, accepting, holds);
