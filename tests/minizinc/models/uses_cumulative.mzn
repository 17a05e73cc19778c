% native: mddf_cumulative 1
include "cumulative.mzn";
array[1..4] of var 0..2: start;
var 0..2: duration;
var 0..2: height;
var 2..3: capacity;
constraint cumulative(start, [2, duration, 1, 2], [1, 2, height, 2], capacity);
