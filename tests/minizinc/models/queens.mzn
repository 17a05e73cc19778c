include "all_different.mzn";
array[1..7] of var 1..7: row;
constraint all_different(row);
constraint all_different([row[i] + i | i in 1..7]) /\ all_different([row[i] - i | i in 1..7]);
solve :: int_search(row, first_fail, indomain_median) satisfy;
