"""The installed package reads a file and solves a model. Run it in the root of a checkout."""

import mddf

bicycles = mddf.read("examples/bicycle.xml").count()
assert bicycles == 88, bicycles

model = mddf.Model()
digits = model.array("digit", 3, range(1, 5))
model.post(mddf.all_different(digits))
model.maximise(100 * digits[0] + 10 * digits[1] + digits[2])
best = model.solve(threads=2)
assert best is not None
assert (best[digits], best.cost, best.is_optimal) == ([4, 3, 2], 432, True), best

print(f"mddf {mddf.__version__} works, from {mddf.__file__}")
