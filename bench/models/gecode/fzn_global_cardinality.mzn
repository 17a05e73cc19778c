predicate gecode_global_cardinality(
    array[int] of var int: x, array[int] of int: values, array[int] of var int: counts
);

predicate fzn_global_cardinality(
    array[int] of var int: x, array[int] of int: values, array[int] of var int: counts
) = gecode_global_cardinality(x, values, counts);
