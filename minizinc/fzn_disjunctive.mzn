predicate mddf_disjunctive(array[int] of var int: start, array[int] of var int: duration);

predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
    forall (each in duration) (each >= 0) /\ mddf_disjunctive(start, duration);
