% The least start from which the Collatz sequence is high after some steps.
int: steps;
int: height;
array[0..steps] of var 1..100000000: x;

constraint x[0] in 2..50000 /\ x[steps] >= height;
constraint forall (at in 1..steps) (x[at] = if x[at - 1] mod 2 = 0 then x[at - 1] div 2 else 3 * x[at - 1] + 1 endif);
solve :: int_search(x, input_order, indomain_min) satisfy;
