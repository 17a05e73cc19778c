% The Boolean operators.
bool: is_reference;
array[1..5] of var bool: b;
array[1..9] of var bool: truth;
constraint b[1] \/ not b[2] \/ b[3];
constraint xorall([b[1], b[2], b[4], b[5]]);
constraint truth[1] = (b[1] /\ b[2] /\ b[3]) /\ truth[2] = (b[3] \/ b[4] \/ b[5]);
constraint truth[3] = (b[1] xor b[5]) /\ truth[4] = (b[2] <-> b[4]) /\ truth[5] = (b[3] -> b[1]);
constraint truth[6] = (b[4] < b[5]) /\ truth[7] = not b[2];
constraint truth[8] = (b[1] \/ not b[3] \/ not b[5]) /\ truth[9] = if is_reference then not (b[1] xor b[3] xor b[4]) else iffall([b[1], b[3], b[4]]) endif;
