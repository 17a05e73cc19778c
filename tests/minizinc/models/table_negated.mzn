include "table.mzn";
array[1..3] of var 0..2: x;
constraint not table(x, [| 0, 1, 2 | 2, 2, 0 | 1, 1, 1 |]);
constraint x[1] = 0 \/ table([x[2], x[3]], [| 1, 1 | 2, 0 | 0, 2 |]);
constraint x[2] = 1 \/ not table([x[1], x[3]], array2d(1..0, 1..2, []));
