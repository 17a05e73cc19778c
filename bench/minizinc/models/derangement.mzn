% A long permutation with no fixed point, which needs no backtracking.
include "inverse.mzn";

int: size;
array[1..size] of var 1..size: image;
array[1..size] of var 1..size: source;

constraint inverse(image, source);
constraint forall (at in 1..size) (image[at] != at);
solve :: int_search(image, input_order, indomain_min) satisfy;
