% native: mddf_regular_reif 1, mddf_regular_nfa_reif 1, fzn_mdd_reif 1, fzn_mdd_nondet_reif 1
include "globals.mzn";
bool: is_reference;
array[1..4] of var 1..2: x;
array[1..4] of var bool: holds;
constraint
    if is_reference then
        holds[1] = (sum(x) mod 2 = 0) /\ holds[2] = (x[4] = 2) /\
        holds[3] = (x[1] = x[2]) /\ holds[4] = (x[1] = 1 \/ x[2] = 2)
    else
        holds[1] = regular(x, 2, 2, [| 1, 2 | 2, 1 |], 1, {1}) /\
        holds[2] = regular_nfa(x, 2, 2, [| {1}, {1, 2} | {}, {} |], 1, {2}) /\
        holds[3] = mdd(x[1..2], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2}, {1}, {2}], [2, 3, 0, 0]) /\
        holds[4] = mdd_nondet(x[1..2], 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, 1..2, 1..2, {2}], [2, 3, 0, 0])
    endif;
