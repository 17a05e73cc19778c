% native: mddf_table_bool 1, mddf_table_bool_reif 1
include "table.mzn";
bool: is_reference;
array[1..4] of var bool: b;
var bool: listed;
array[int, int] of bool: rows = [| true, false, true | false, false, true | true, true, false |];
constraint table(b[1..3], rows);
constraint listed =
    if is_reference then b[3] != b[4] /\ (b[2] \/ b[4]) else table(array1d(b[2..4]), rows) endif;
