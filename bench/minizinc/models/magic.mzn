% Each number says how often its position occurs in the sequence.
include "global_cardinality.mzn";

int: size;
bool: is_global;
% Whether two sums that follow from the rest are stated too.
bool: has_implied;
array[0..size - 1] of var 0..size - 1: times;

constraint if is_global then global_cardinality(times, array1d(0..size - 1, 0..size - 1), times)
    else forall (value in 0..size - 1) (times[value] = sum (it in times) (it = value)) endif;
constraint has_implied -> sum(times) = size /\ sum (value in 0..size - 1) (value * times[value]) = size;
solve :: int_search(times, input_order, indomain_min) satisfy;
