predicate fzn_global_cardinality_low_up(
    array[int] of var int: x,
    array[int] of int: values,
    array[int] of int: low,
    array[int] of int: high
);
