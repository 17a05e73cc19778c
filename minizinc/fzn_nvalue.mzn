predicate fzn_nvalue(var int: distinct, array[int] of var int: x);
