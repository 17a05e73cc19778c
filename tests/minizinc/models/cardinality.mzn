% native: fzn_global_cardinality 1, fzn_global_cardinality_closed 1, fzn_nvalue 1
include "globals.mzn";
array[1..5] of var 0..3: x;
array[1..4] of var 0..2: counts;
var 2..3: distinct;
constraint global_cardinality(x, [1, 3], counts[1..2]);
constraint global_cardinality_closed(x[1..3], [0, 1], [counts[3], counts[4]]);
constraint nvalue(distinct, x);
