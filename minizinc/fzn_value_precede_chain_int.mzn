include "fzn_value_precede_int.mzn";

predicate fzn_value_precede_chain_int(array[int] of int: values, array[int] of var int: x) =
    if card(array2set(values)) = length(values) then mddf_value_precede_chain_int(values, x)
    else
        forall (i in index_set(values) where i > min(index_set(values))) (
            fzn_value_precede_int(values[i - 1], values[i], x)
        )
    endif;
