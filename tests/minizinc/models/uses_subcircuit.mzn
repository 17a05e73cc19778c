% native: mddf_subcircuit 1
include "subcircuit.mzn";
array[0..3] of var 0..3: next;
constraint subcircuit(next);
