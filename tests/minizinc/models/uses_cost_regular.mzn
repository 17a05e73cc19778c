% native: mddf_cost_regular 1
include "cost_regular.mzn";
array[1..5] of var 1..3: x;
var -2..9: total;
constraint cost_regular(x, 2, 3, [| 1, 2, 0 | 1, 2, 2 |], 1, {1, 2}, [| 0, 3, 0 | -1, 1, 4 |], total);
