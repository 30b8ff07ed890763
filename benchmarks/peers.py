"""Other solvers, each on one thread. An answer is a class, a value, or None if the solver did not finish."""

from collections.abc import Callable
from importlib.metadata import PackageNotFoundError, version
from time import perf_counter
from typing import Any

Timed = tuple[Any, float]
Rows = list[list[int]]

GAP = 1e-4  # Gurobi's default relative gap, which SCIP is given too
UNTIMED = ("refused", "failed")  # answers of a peer that gave up, whose time says nothing


def pycoposit(rows: Rows, limit: float) -> Timed:
    """Its own clock is used, which leaves out its start-up. At the limit, its process is killed."""
    from pycoposit import check

    text = f"{len(rows)}#" + ",".join(str(x) for i, row in enumerate(rows) for x in row[i:])
    found = check(text, mode="both")
    seconds = found["elapsed_ns"] / 1e9
    if found["status"]:
        return None, seconds
    weak = "copositive" if found["is_copositive"] else "not-copositive"
    return "strictly-copositive" if found["is_strictly_copositive"] else weak, seconds


def z3(rows: Rows, limit: float) -> Timed:
    """Whether some point of the simplex makes the form negative."""
    import z3

    x = z3.RealVector("x", len(rows))
    solver = z3.SolverFor("QF_NRA")
    solver.set(timeout=int(1000 * limit))
    form = z3.Sum([entry * a * b for a, row in zip(x, rows) for entry, b in zip(row, x)])
    solver.add(z3.Sum(x) == 1, form < 0, *(entry >= 0 for entry in x))
    start = perf_counter()
    verdict = str(solver.check())
    return {"sat": "not-copositive", "unsat": "copositive"}.get(verdict), perf_counter() - start


def gurobi(path: str, limit: float) -> Timed:
    import gurobipy

    settings = {"OutputFlag": 0, "Threads": 1, "TimeLimit": limit, "MIPGap": GAP}
    with gurobipy.Env(params=settings) as env, gurobipy.read(path, env) as model:
        start = perf_counter()
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno != gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            return "refused", 0.0
        return model.ObjVal if model.Status == gurobipy.GRB.OPTIMAL else None, perf_counter() - start


def scip(path: str, limit: float) -> Timed:
    from pyscipopt import Model

    model = Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"limits/time": limit, "limits/gap": GAP})
    start = perf_counter()
    try:
        model.optimize()
    except Exception:  # its numerical failures have no class of their own
        return "failed", 0.0
    seconds = perf_counter() - start
    return model.getObjVal() if model.getStatus() in ("optimal", "gaplimit") else None, seconds


PEERS: dict[str, tuple[str, Callable[[Any, float], Timed]]] = {
    "pycoposit": ("pycoposit", pycoposit),
    "Gurobi": ("gurobipy", gurobi),
    "SCIP": ("PySCIPOpt", scip),
    "z3": ("z3-solver", z3),
}


def installed() -> dict[str, str]:
    """The package and version of each peer that is there."""
    found = {}
    for name, (package, _) in PEERS.items():
        try:
            found[name] = f"{package} {version(package)}"
        except PackageNotFoundError:
            print(f"skipping {name}: {package} is not installed")
    return found
