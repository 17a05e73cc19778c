% native: mddf_regular 1
% No two nights in a row, and a rest after two days.
include "regular.mzn";
array[1..6] of var 0..4: shift;
constraint regular(shift, 4, 3, [| 2, 4, 1 | 3, 4, 1 | 0, 0, 1 | 2, 0, 1 |], 1, {1, 2, 4});
