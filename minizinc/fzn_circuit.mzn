predicate mddf_circuit(array[int] of var int: next, int: first);

predicate fzn_circuit(array[int] of var int: next) =
    if length(next) = 0 then true else mddf_circuit(next, min(index_set(next))) endif;
