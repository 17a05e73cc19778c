% Powers with a fixed exponent, of which Gecode has the only kind.
var -4..4: x;
var -70..70: cube;
var 0..90: fourth;
constraint cube = pow(x, 3) /\ fourth = pow(x, 4);
