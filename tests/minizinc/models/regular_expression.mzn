% native: mddf_regular 1
include "regular_regexp.mzn";
enum Shift = {Day, Night, Off};
array[1..7] of var Shift: shift;
constraint regular(shift, "Off* (Day{1,2} Night? Off+)+ [Day Night]?");
