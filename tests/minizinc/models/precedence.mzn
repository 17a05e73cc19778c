% native: mddf_value_precede_chain_int 2
include "globals.mzn";
array[1..5] of var 0..3: x;
constraint value_precede_chain([2, 0, 3], x) /\ value_precede(1, 0, x);
