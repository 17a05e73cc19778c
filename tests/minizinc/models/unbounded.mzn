% Variables without a declared domain.
var int: x;
var int: y;
var int: z;
constraint x * x + y * y = 25 /\ z = 3 * x - y;
