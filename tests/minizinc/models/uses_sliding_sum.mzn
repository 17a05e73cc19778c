% native: fzn_sliding_sum 1
include "sliding_sum.mzn";
array[0..6] of var {-1, 0, 2}: x;
constraint sliding_sum(0, 2, 3, x);
