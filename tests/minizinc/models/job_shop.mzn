include "disjunctive.mzn";
array[1..4, 1..3] of int: length = [| 3, 2, 4 | 2, 5, 1 | 4, 1, 3 | 2, 3, 2 |];
array[1..4, 1..3] of var 0..40: start;
var 0..40: end;
constraint forall (job in 1..4, step in 1..2) (start[job, step] + length[job, step] <= start[job, step + 1]);
constraint forall (job in 1..4) (start[job, 3] + length[job, 3] <= end);
constraint forall (step in 1..3) (disjunctive(start[.., step], length[.., step]));
solve
    :: seq_search([int_search(array1d(start), smallest, indomain_reverse_split), int_search([end], input_order, indomain_min)])
    :: restart_luby(20)
    minimize end;
