predicate fzn_sliding_sum(int: low, int: high, int: window, array[int] of var int: x);
