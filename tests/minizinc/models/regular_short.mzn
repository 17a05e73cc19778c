% One variable, and one variable in several places.
include "regular.mzn";
array[int, int] of int: next = [| 2, 1, 0 | 1, 2, 2 |];
var 1..3: x;
var 1..3: y;
var 1..3: z;
constraint regular([x], 2, 3, next, 1, {1, 2}) /\ regular([y, z, y], 2, 3, next, 1, {2});
