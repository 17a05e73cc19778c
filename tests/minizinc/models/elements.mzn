% Positions in arrays of integers, Booleans and variables, in one dimension and two.
array[2..5] of int: prices = array1d(2..5, [7, -1, 7, 3]);
array[1..3] of bool: open = [true, false, true];
array[1..3] of var 1..2: x;
array[1..2] of var bool: b;
array[0..1, 1..2] of var 0..1: grid;
var 0..9: i;
var 0..4: j;
constraint prices[i] > x[j] /\ open[j] /\ b[x[1]];
constraint grid[x[2] - 1, x[3]] = 1 /\ sum(grid) <= 2;
