% native: mddf_disjunctive 1, mddf_disjunctive_strict 1
% A task of no length may sit inside another, except in the strict form.
include "globals.mzn";
array[1..4] of var 0..3: start;
array[1..2] of var 0..2: duration;
constraint disjunctive(start[1..3], [2, duration[1], 1]);
constraint disjunctive_strict(array1d(start[2..4]), [2, 1, duration[2]]);
