% Set variables reach the solver as Booleans.
var set of 1..4: a;
var set of 2..5: b;
var 1..5: member;
constraint card(a intersect b) = 1 /\ card(a union b) <= 4;
constraint member in a diff b /\ not (b subset a);
