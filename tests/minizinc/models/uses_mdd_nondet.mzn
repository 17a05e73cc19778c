% native: fzn_mdd_nondet 1
include "mdd_nondet.mzn";
array[1..3] of var 0..4: x;
constraint mdd_nondet(
    x, 5, [1, 2, 2, 3, 3], 7,
    [1, 1, 2, 2, 3, 4, 5], [0..2, 2..3, 1..2, {2}, 0..2, {3}, {0, 3}], [2, 3, 4, 5, 5, 0, 0]
);
