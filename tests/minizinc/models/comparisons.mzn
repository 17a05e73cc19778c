% Each comparison, plain and reified.
var -2..2: x;
var {-3, 0, 1, 4}: y;
var -1..3: z;
array[1..6] of var bool: truth;
constraint x != y /\ x <= z /\ y < z + 3;
constraint truth[1] = (x = z) /\ truth[2] = (y != z) /\ truth[3] = (x <= y);
constraint truth[4] = (z < y) /\ truth[5] = (x = 1) /\ truth[6] = (z in {-1, 2, 3});
