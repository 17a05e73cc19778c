% Workers follow one automaton with costs, and no two have the same shift on a day.
include "cost_regular.mzn";

int: workers;
int: days;
array[int, int] of int: next;
array[int, int] of int: cost;
int: states = length(index_set_1of2(next));
int: kinds = length(index_set_2of2(next));
array[1..workers, 1..days] of var 1..kinds: shift;
array[1..workers] of var 0..days * max(cost): total;

constraint forall (w in 1..workers) (cost_regular(shift[w, ..], states, kinds, next, w, 1..states, cost, total[w]));
constraint forall (day in 1..days, a, b in 1..workers where a < b) (shift[a, day] != shift[b, day]);
solve :: int_search([shift[w, day] | day in 1..days, w in 1..workers], input_order, indomain_min) minimize sum(total);
