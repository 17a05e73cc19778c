predicate mddf_bin_packing_capa(
    array[int] of int: capacity,
    array[int] of var int: bin,
    array[int] of int: size,
    int: first
);

predicate fzn_bin_packing_capa(
    array[int] of int: capacity,
    array[int] of var int: bin,
    array[int] of int: size
) =
    if length(capacity) = 0 then length(bin) = 0
    else mddf_bin_packing_capa(capacity, bin, size, min(index_set(capacity))) endif;
