% native: mddf_table_int 1
% One variable fills two columns, and a constant another.
include "table.mzn";
var 1..3: x;
var 1..3: y;
constraint table([x, y, x, 2], [| 1, 1, 2, 2 | 2, 3, 1, 2 | 3, 1, 3, 2 | 2, 2, 2, 1 | 1, 3, 1, 2 |]);
