% native: mddf_regular_nfa 2
% The third value from the end is 2. Each word has one solution however many runs accept it.
include "regular_nfa.mzn";
array[1..5] of var 1..2: x;
array[1..3] of var 0..1: y;
constraint regular_nfa(x, 4, 2, [| {1}, {1, 2} | {3}, {3} | {4}, {4} | {}, {} |], 1, {4});
constraint regular_nfa(y, 2, 0..1, array2d(1..2, 0..1, [{1, 2}, {1}, {2}, {1, 2}]), 1, {2});
