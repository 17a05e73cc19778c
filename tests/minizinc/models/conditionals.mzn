% Conditional expressions and optional variables.
var 1..4: x;
var opt 1..3: maybe;
var int: y;
constraint y = if x < 2 then 10 elseif occurs(maybe) then deopt(maybe) * x else -x endif;
