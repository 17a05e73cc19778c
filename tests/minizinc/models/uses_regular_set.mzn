% native: mddf_regular 1
include "regular_set.mzn";
array[0..4] of var -2..2: x;
constraint regular(x, 2, -1..1, array2d(1..2, -1..1, [1, 2, 0, 2, 1, 2]), 1, {2});
