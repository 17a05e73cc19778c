% expect: unsatisfiable
include "table.mzn";
array[1..2] of var 1..3: x;
constraint table(x, array2d(1..0, 1..2, []));
