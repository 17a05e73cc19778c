% The two copies of each number have that many others between them.
include "inverse.mzn";

int: size;
array[1..2 * size] of var 1..2 * size: place;
array[1..2 * size] of var 1..2 * size: occupant;

constraint inverse(place, occupant);
constraint forall (number in 1..size) (place[size + number] = place[number] + number + 1);
solve :: int_search(place, first_fail, indomain_min) satisfy;
