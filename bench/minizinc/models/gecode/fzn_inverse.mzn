predicate inverse_offsets(array[int] of var int: f, int: first, array[int] of var int: g, int: other_first);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
    inverse_offsets(f, min(index_set(invf)), invf, min(index_set(f)));
