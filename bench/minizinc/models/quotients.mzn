% Each step divides by a digit and adds a multiple of it, and the last value should be near a target.
int: steps;
int: start;
int: target;
array[1..steps] of var 2..9: digit;
array[0..steps] of var 0..1000000000: x;

constraint x[0] = start;
constraint forall (at in 1..steps) (x[at] = x[at - 1] div digit[at] + 1000 * at * digit[at]);
solve :: int_search(digit, input_order, indomain_min) minimize abs(x[steps] - target);
