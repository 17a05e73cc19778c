% native: mddf_table_int_reif 3
include "table.mzn";
array[1..3] of var 0..3: x;
array[1..3] of var bool: listed;
constraint listed[1] = table(x, [| 0, 1, 2 | 3, 3, 0 | 1, 1, 7 | 2, 1, 2 |]);
constraint listed[2] = table([x[1], x[2], x[1]], [| 0, 1, 2 | 2, 1, 2 |]);
constraint listed[3] = table([x[3], x[2]], [| 5, 5 |]);
