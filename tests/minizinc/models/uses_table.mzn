% native: mddf_table_int 2
include "table.mzn";
array[1..4] of var -1..3: x;
array[int, int] of int: rows = [| -1, 0, 2 | 0, 2, 3 | 2, 3, 3 | 0, 2, 9 | 0, 2, -1 | 3, 3, 3 | 0, 2, 3 |];
constraint table(x[1..3], rows) /\ table(array1d(x[2..4]), rows);
