% native: mddf_regular 1
include "globals.mzn";
enum Shift = {Day, Night, Off};
enum State = {Rested, Worked, Tired};
array[State, Shift] of int: next = [| Worked, Tired, Rested | Tired, 0, Rested | 0, 0, Rested |];
array[1..5] of var Shift: shift;
constraint regular(shift, card(State), Shift, next, Rested, {Rested, Worked});
