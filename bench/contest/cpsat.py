"""Solves an XCSP3 instance with CP-SAT, through CPMpy: `cpsat.py FILE SECONDS WORKERS`.

It prints as the XCSP3 competitions do, and `c read` once CP-SAT has the model. It imports nothing
from the benchmarks, as it may run under another Python.
"""

import sys

from cpmpy.solvers.ortools import CPM_ortools
from cpmpy.tools.xcsp3 import load_xcsp3
from ortools.sat.python.cp_model import CpSolverSolutionCallback

VERDICTS = {"OPTIMAL": "OPTIMUM FOUND", "FEASIBLE": "SATISFIABLE", "UNSATISFIABLE": "UNSATISFIABLE"}


class CostPrinter(CpSolverSolutionCallback):
    def on_solution_callback(self) -> None:
        print("o", round(self.objective_value), flush=True)


def solve(path: str, seconds: float, workers: int) -> None:
    model = load_xcsp3(path)
    solver = CPM_ortools(model)
    printer = CostPrinter() if model.has_objective() else None
    print("c read", flush=True)
    is_solved = solver.solve(time_limit=seconds, num_workers=workers, solution_callback=printer)
    if is_solved and printer:
        print("o", solver.objective_value())
    print("s", VERDICTS.get(solver.status().exitstatus.name, "UNKNOWN"), flush=True)


if __name__ == "__main__":
    solve(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
