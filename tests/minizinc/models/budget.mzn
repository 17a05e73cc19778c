array[1..8] of int: weight = [12, 7, 11, 8, 9, 5, 14, 3];
array[1..8] of int: profit = [24, 13, 23, 15, 16, 8, 29, 4];
array[1..8] of var 0..2: taken;
constraint sum (i in 1..8) (weight[i] * taken[i]) <= 61;
solve :: int_search(taken, input_order, indomain_min)
    maximize sum (i in 1..8) (profit[i] * taken[i]);
