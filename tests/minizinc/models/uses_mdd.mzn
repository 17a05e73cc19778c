% native: fzn_mdd 1
include "mdd.mzn";
array[1..3] of var 0..5: x;
constraint mdd(
    x, 5, [1, 2, 2, 3, 3], 7,
    [1, 1, 2, 2, 3, 4, 5], [{0, 2}, 3..4, {1}, {2, 5}, 0..1, {3}, {0, 4, 9}], [2, 3, 4, 5, 5, 0, 0]
);
