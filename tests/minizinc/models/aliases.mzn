% Shown arrays with constants, repeated cells and no cells.
var 1..3: x;
var 2..4: y;
var bool: b;
array[0..1, -1..0] of var int: grid :: add_to_output = array2d(0..1, -1..0, [x, 7, y, x]);
array[1..3] of var bool: flags :: add_to_output = [b, true, x = y];
array[1..0] of var 1..2: nothing :: add_to_output;
var int: same :: add_to_output = y;
