predicate mddf_value_precede_chain_int(array[int] of int: values, array[int] of var int: x);

predicate fzn_value_precede_int(int: first, int: second, array[int] of var int: x) =
    if first = second then forall (each in x) (each != first)
    else mddf_value_precede_chain_int([first, second], x) endif;
