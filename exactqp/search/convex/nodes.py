"""The convex nodes of the nonconvex search."""

from gmpy2 import mpq

from exactqp.algebra.numbers import primitive
from exactqp.algebra.sparse import sparse_rows
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.model.exact import SparseData
from exactqp.search.convex.conditions import Conditions
from exactqp.search.convex.outcomes import Optimum, Unbounded
from exactqp.search.convex.solver import Solver
from exactqp.search.polyhedron.descent import Landing


def lowest_point(node: PolyhedronNode, hints: bool) -> Landing | None:
    """The minimum of a node whose rational form is convex on its equations. None if the node is empty.

    On any other node it is None, or a point that is only stationary.
    """
    *quadratic, (*linear, constant) = node.form
    inequalities, n = node.rows[1:], len(linear)
    data = SparseData(
        P=sparse_rows([[2 * x for x in row[:n]] for row in quadratic]),
        q=tuple(2 * x for x in linear),
        constant=constant,
        G=sparse_rows([[-x for x in row[:n]] for row in inequalities]),
        h=tuple(row[n] for row in inequalities),
        A=sparse_rows([[-x for x in row[:n]] for row in node.equations]),
        b=tuple(row[n] for row in node.equations),
        lb=(None,) * n,
        ub=(None,) * n,
    )
    match Solver(Conditions(data, needs_equations=bool(data.A)), hints).outcome():
        case Optimum(x, _, multipliers):
            halves = {i: m / mpq(2) for i, m in enumerate(multipliers["G"], 1) if m}  # a dyad counts twice
            return Landing(primitive([*x, 1]), None, dict(halves))
        case Unbounded(x, ray):
            return Landing(primitive([*x, 1]), primitive([*ray, 0]))
    return None
