predicate mddf_bin_packing_load(
    array[int] of var int: load,
    array[int] of var int: bin,
    array[int] of int: size,
    int: first
);

predicate fzn_bin_packing_load(
    array[int] of var int: load,
    array[int] of var int: bin,
    array[int] of int: size
) =
    if length(load) = 0 then length(bin) = 0
    else mddf_bin_packing_load(load, bin, size, min(index_set(load))) endif;
