include "circuit.mzn";
array[1..7, 1..7] of int: distance = array2d(1..7, 1..7, [(i * 7 + j * j * 3) mod 23 + 1 | i, j in 1..7]);
array[1..7] of var 1..7: next;
constraint circuit(next);
solve minimize sum (i in 1..7) (distance[i, next[i]]);
