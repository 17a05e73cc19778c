% A division by zero or a position outside its array makes only the nearest condition false.
var -2..2: x;
var -2..2: y;
var bool: divides;
var bool: found;
array[0..1] of int: items = array1d(0..1, [1, 2]);
constraint divides = (4 div x = 2 * y \/ y mod x = 1);
constraint found = (items[y] = x);
