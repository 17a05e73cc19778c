% Booleans as integers.
array[1..6] of var bool: picked;
var 0..20: weight;
constraint weight = sum (i in 1..6) (i * picked[i]);
constraint sum(picked) in {2, 4};
constraint picked[2] <= picked[6];
