% native: mddf_circuit 1
include "circuit.mzn";
array[3..7] of var 0..9: next;
constraint circuit(next);
