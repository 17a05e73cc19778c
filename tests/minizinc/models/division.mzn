% Division rounds towards zero, and a remainder has the sign of the dividend.
var -7..7: x;
var -3..3: y;
var -7..7: quotient;
var -7..7: remainder;
var -7..7: halved;
constraint quotient = x div y /\ remainder = x mod y /\ halved = x div -2 + x mod -3;
