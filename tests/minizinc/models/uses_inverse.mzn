% native: mddf_inverse 1
include "inverse.mzn";
array[0..3] of var 0..9: seat;
array[5..8] of var -1..4: guest;
constraint inverse(seat, guest);
