% native: fzn_diffn 1, fzn_diffn_nonstrict 1
include "globals.mzn";
array[1..3] of var 0..1: x;
array[1..3] of var 0..2: y;
array[1..2] of var 0..2: size;
constraint diffn(x[1..2], y[1..2], [2, size[1]], [2, 1]);
constraint diffn_nonstrict([x[2], x[3]], [y[2], y[3]], [2, 1], [2, size[2]]);
