% native: fzn_cost_mdd 1
include "cost_mdd.mzn";
array[1..3] of var 0..4: x;
var int: total;
constraint cost_mdd(
    x, 5, [1, 2, 2, 3, 3], 7,
    [1, 1, 2, 2, 3, 4, 5], [{0, 2}, 3..4, {1}, {2, 4}, 0..1, {3}, {0, 4}],
    [5, -2, 0, 7, 1, 3, 2], [2, 3, 4, 5, 5, 0, 0], total
);
