% native: fzn_lex_less_int 2, fzn_lex_lesseq_int 1, fzn_lex_less_bool 1, fzn_lex_lesseq_bool 1
include "globals.mzn";
array[1..5] of var 0..2: x;
array[1..4] of var bool: b;
constraint lex_less(x[1..2], x[3..5]) /\ lex_greatereq(x[1..3], x[4..5]) /\ lex_less(x[2..3], x[4..5]);
constraint lex_less(b[1..2], b[3..4]) /\ lex_lesseq([b[4], b[1]], b[2..3]);
