% Weighted sums, plain and reified.
array[1..4] of var -3..3: x;
array[1..3] of var bool: truth;
constraint 2 * x[1] - 3 * x[2] + 5 * x[3] + x[4] = 1;
constraint x[1] + x[2] - 2 * x[4] <= 4 /\ x[1] - x[2] + x[3] != 0;
constraint truth[1] = (x[1] + 2 * x[2] - x[3] = 0);
constraint truth[2] = (3 * x[1] - x[4] + x[3] <= -1);
constraint truth[3] = (x[2] + x[3] + x[4] != 1);
