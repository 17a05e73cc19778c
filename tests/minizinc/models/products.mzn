% Products, squares, absolute values and extremes.
var -4..4: x;
var -4..4: y;
var -3..3: z;
var int: mixed;
constraint x * y <= z * z /\ abs(x - z) >= min(x, y) + 1;
constraint mixed = max(x, z) * min([x, y, z]) - max([x * x, y, abs(z)]);
