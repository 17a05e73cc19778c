% native: fzn_bin_packing 1, mddf_bin_packing_capa 1, mddf_bin_packing_load 1
include "globals.mzn";
array[1..4] of var 0..5: bin;
array[2..4] of var 0..5: load;
constraint bin_packing(5, bin, [1, 4, 2, 2]);
constraint bin_packing_capa(array1d(1..4, [9, 3, 4, 6]), bin, [3, 1, 2, 0]);
constraint bin_packing_load(load, bin, [2, 3, 1, 4]);
