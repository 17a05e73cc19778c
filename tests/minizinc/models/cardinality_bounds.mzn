% native: fzn_global_cardinality_low_up 1, fzn_global_cardinality_low_up_closed 1
include "globals.mzn";
array[1..5] of var 0..3: x;
constraint global_cardinality(x, [1, 3], [1, 0], [2, 1]);
constraint global_cardinality_closed(x[2..5], [0, 1, 3], [1, 0, 0], [2, 4, 2]);
