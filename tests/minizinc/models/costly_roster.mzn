% The costs are too many for the total to be a level of the diagram.
include "cost_regular.mzn";
array[1..14] of var 1..4: x;
var int: total;
constraint cost_regular(
    x, 3, 4, [| 2, 3, 1, 0 | 3, 0, 1, 2 | 0, 1, 3, 2 |], 1, {1, 2},
    [| 100003, 77317, 941083, 0 | 51031, 0, 420001, 663407 | 0, 812351, 370919, 293803 |], total
);
constraint x[3] = 3 /\ x[7] != x[8] /\ x[12] > x[2];
solve minimize total;
