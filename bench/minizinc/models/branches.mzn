% Each step picks one of three linear maps, and the last value should be near a target.
int: target;
array[int, 1..3] of int: offset;
int: steps = length(index_set_1of2(offset));
array[1..steps] of var 1..3: pick;
array[0..steps] of var -10000000..10000000: x;

constraint x[0] = 1000;
constraint forall (at in 1..steps) (x[at] =
    if pick[at] = 1 then x[at - 1] + offset[at, 1]
    elseif pick[at] = 2 then 2 * x[at - 1] - offset[at, 2]
    else x[at - 1] - offset[at, 3] endif);
solve :: int_search(pick, input_order, indomain_min) minimize abs(x[steps] - target);
