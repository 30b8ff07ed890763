"""Reading a constraint program whose matrices are written by their nonzero entries."""

from itertools import pairwise
from typing import Any, NamedTuple

from exactqp.algebra.numbers import Rational
from exactqp.algebra.sparse import SparseRow, SparseRows, unequal_pairs
from exactqp.base.limits import MAX_CONSTRAINTS, MAX_ENTRIES, MAX_ORDER, MAX_VARIABLES, within
from exactqp.certificates import fields
from exactqp.certificates.fields import require
from exactqp.model.exact import SparseData

_KEYS = (
    "P",
    "q",
    "constant",
    "G",
    "h",
    "A",
    "b",
    "lb",
    "ub",
    "sense",
    "variables",
    "inequalities",
    "equations",
)


class Constraint(NamedTuple):
    """Its *slack*, limit - row x, is nonnegative, or zero for an equation."""

    row: SparseRow
    limit: Rational


Constraints = dict[str, list[Constraint | None]]  # under G, A, lb and ub; None is an infinite limit


def is_sparse(problem: dict[str, Any]) -> bool:
    return isinstance(problem.get("P"), dict)


def read_sparse_program(problem: Any) -> tuple[SparseData, int]:
    """The program to minimise, and the sense: 1, or -1 if the objective has been negated."""
    data = fields.record(problem, "the problem", *_KEYS)
    require(data["sense"] in ("minimize", "maximize"), "the sense must be 'minimize' or 'maximize'")
    sense = 1 if data["sense"] == "minimize" else -1
    n, inequalities, equations = (len(fields.items(data[key], key)) for key in ("q", "h", "b"))
    require(n, "the program has no variables")
    within(n, MAX_VARIABLES, "the number of variables", "q")
    within(max(inequalities, equations), MAX_CONSTRAINTS, "the number of constraints", "the problem")
    fields.names(data["variables"], "the variables' names", n)
    fields.names(data["inequalities"], "the inequalities' names", inequalities)
    fields.names(data["equations"], "the equations' names", equations)
    form = _matrix(data["P"], "P", n, n)
    require(not any(unequal_pairs(form)), "P is not symmetric")

    def limits(key: str, length: int) -> tuple[Rational | None, ...]:
        return tuple(
            None if x is None else fields.number(x, key) for x in fields.items(data[key], key, length)
        )

    program = SparseData(
        P=form if sense > 0 else tuple({j: -x for j, x in row.items()} for row in form),
        q=tuple(sense * x for x in fields.vector(data["q"], "q")),
        constant=sense * fields.number(data["constant"], "the constant"),
        G=_matrix(data["G"], "G", inequalities, n),
        h=limits("h", inequalities),
        A=_matrix(data["A"], "A", equations, n),
        b=tuple(fields.vector(data["b"], "b")),
        lb=limits("lb", n),
        ub=limits("ub", n),
    )
    return program, sense


def dense_spelling(problem: dict[str, Any]) -> dict[str, Any]:
    """The same problem as format 1 writes it, for the rules that work on dense matrices."""
    n = len(read_sparse_program(problem)[0].q)
    within(n, MAX_ORDER, "the number of variables, for this kind of proof,", "the problem")
    dense = dict(problem)
    for key in ("P", "G", "A"):
        matrix, height = problem[key], problem[key]["shape"][0]
        within(height * n, MAX_ENTRIES, "the number of entries, for this kind of proof,", key)
        dense[key] = [["0"] * n for _ in range(height)]
        for i, j, text in zip(matrix["rows"], matrix["columns"], matrix["values"]):
            dense[key][i][j] = text
    return dense


def constraints(data: SparseData) -> Constraints:
    return {
        "G": [None if limit is None else Constraint(row, limit) for row, limit in zip(data.G, data.h)],
        "A": list(map(Constraint, data.A, data.b)),
        "lb": [None if bound is None else Constraint({j: -1}, -bound) for j, bound in enumerate(data.lb)],
        "ub": [None if bound is None else Constraint({j: 1}, bound) for j, bound in enumerate(data.ub)],
    }


def _matrix(value: Any, what: str, height: int, width: int) -> SparseRows:
    data = fields.record(value, what, "shape", "rows", "columns", "values")
    shape = fields.items(data["shape"], f"the shape of {what}")
    is_right = shape == [height, width] and all(type(size) is int for size in shape)
    require(is_right, f"{what} must have the shape [{height}, {width}]")
    entries = fields.vector(data["values"], f"the values of {what}")
    require(all(entries), f"{what} lists a zero")
    rows, columns = (
        fields.items(data[key], f"the {key} of {what}", len(entries)) for key in ("rows", "columns")
    )
    for indices, count in ((rows, height), (columns, width)):
        require(
            all(type(i) is int and 0 <= i < count for i in indices), f"{what} has an index outside its shape"
        )
    places = list(zip(rows, columns))
    require(all(a < b for a, b in pairwise(places)), f"the entries of {what} are not in order, each once")
    found: SparseRows = tuple({} for _ in range(height))
    for (i, j), entry in zip(places, entries):
        found[i][j] = entry
    return found
