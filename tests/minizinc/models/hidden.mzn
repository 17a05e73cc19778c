% Introduced variables that the shown ones do not settle must repeat no solution.
array[1..3] of var 0..3: x;
constraint let { var 0..3: spare; var bool: either } in x[1] + spare >= x[2] /\ (either \/ x[3] > 1);
constraint x[1] < x[3] \/ x[2] = 2 \/ (x[1] = 3 -> x[3] = 0);
