"""Quadratic programs given by linear constraints."""

import math
from decimal import Decimal
from typing import Any

import sympy
from gmpy2 import mpq

from exactqp.algebra.linear import dot, quadratic_form
from exactqp.algebra.numbers import Frozen, Rational
from exactqp.algebra.reading.values import Reader, entries_of
from exactqp.algebra.real import to_sympy_number
from exactqp.algebra.to_sympy import to_column, to_sympy
from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_ORDER, within
from exactqp.model.exact import ConstraintData
from exactqp.model.value import Problem, read_names, require_length, text_rows, texts


class ConstraintProgram(Problem):
    """Minimise or maximise x'Px/2 + q'x + constant with Gx <= h, Ax = b and lb <= x <= ub, as in qpsolvers.

    A bound, or an entry of h, may be None or infinite. Variables without bounds are free.

    >>> ConstraintProgram([[0, 1], [1, 0]], [0, 0], G=[[3, 7]], h=[10], lb=[0, 0]).objective([1, 1])
    1
    """

    maximize: bool
    variables: tuple[str, ...]
    inequalities: tuple[str, ...]  # the names of the rows of G
    equations: tuple[str, ...]  # the names of the rows of A
    exact: ConstraintData

    def __init__(
        self,
        P: Any,
        q: Any = None,
        G: Any = None,
        h: Any = None,
        A: Any = None,
        b: Any = None,
        lb: Any = None,
        ub: Any = None,
        *,
        constant: Any = 0,
        maximize: bool = False,
        variables: Any = None,
        inequalities: Any = None,
        equations: Any = None,
    ) -> None:
        reader = Reader()
        if P is None:
            if q is None:
                raise InputError("the objective is missing: give P, q or both")
            n = len(entries_of(q, "q"))
            within(n, MAX_ORDER, "the number of variables", "q")
            P = [[mpq(0)] * n] * n
        quadratic = reader.symmetric(P, "P")
        n = len(quadratic)
        linear = reader.vector([0] * n if q is None else q, "q")
        require_length(len(linear), n, "q has {} entries", "P has order {}")
        less, limits = _system(reader, G, "G", h, "h", n)
        equal, values = _system(reader, A, "A", b, "b", n)
        exact = ConstraintData(
            P=quadratic,
            q=linear,
            constant=reader.number(constant, "constant"),
            G=less,
            h=_bounds(reader, limits, "h", len(less), 1),
            A=equal,
            b=reader.vector(values, "b"),
            lb=_bounds(reader, lb, "lb", n, -1),
            ub=_bounds(reader, ub, "ub", n, 1),
        )
        self._hold(
            exact=exact,
            maximize=bool(maximize),
            variables=read_names(variables, n, "variables", "x"),
            inequalities=read_names(inequalities, len(less), "inequalities", "G"),
            equations=read_names(equations, len(equal), "equations", "A"),
        )

    @property
    def P(self) -> sympy.ImmutableMatrix:
        return to_sympy(self.exact.P)

    @property
    def q(self) -> sympy.ImmutableMatrix:
        return to_column(self.exact.q)

    @property
    def G(self) -> sympy.ImmutableMatrix:
        return to_sympy(self.exact.G, len(self.exact.q))

    @property
    def h(self) -> sympy.ImmutableMatrix:
        return _with_infinity(self.exact.h, sympy.oo)

    @property
    def A(self) -> sympy.ImmutableMatrix:
        return to_sympy(self.exact.A, len(self.exact.q))

    @property
    def b(self) -> sympy.ImmutableMatrix:
        return to_column(self.exact.b)

    @property
    def lb(self) -> sympy.ImmutableMatrix:
        return _with_infinity(self.exact.lb, -sympy.oo)

    @property
    def ub(self) -> sympy.ImmutableMatrix:
        return _with_infinity(self.exact.ub, sympy.oo)

    @property
    def constant(self) -> sympy.Rational:
        return to_sympy_number(self.exact.constant)

    def objective(self, x: Any) -> sympy.Rational:
        """The objective's value at x."""
        point = Reader().vector(x, "x")
        require_length(len(point), len(self.exact.q), "x has {} entries", "there are {} variables")
        return to_sympy_number(
            mpq(quadratic_form(self.exact.P, point), 2) + dot(self.exact.q, point) + self.exact.constant
        )

    def to_dict(self) -> dict[str, Any]:
        def optional(values: tuple[Rational | None, ...]) -> list[str | None]:
            return [None if value is None else str(value) for value in values]

        return {
            "P": text_rows(self.exact.P),
            "q": texts(self.exact.q),
            "constant": str(self.exact.constant),
            "G": text_rows(self.exact.G),
            "h": optional(self.exact.h),
            "A": text_rows(self.exact.A),
            "b": texts(self.exact.b),
            "lb": optional(self.exact.lb),
            "ub": optional(self.exact.ub),
            "sense": "maximize" if self.maximize else "minimize",
            "variables": list(self.variables),
            "inequalities": list(self.inequalities),
            "equations": list(self.equations),
        }

    def __repr__(self) -> str:
        exact = self.exact
        sizes = f"{len(exact.q)} variables, {len(exact.G)} inequalities and {len(exact.A)} equations"
        return f"<ConstraintProgram with {sizes}>"


def _is_single(value: Any) -> bool:
    return isinstance(value, str) or not hasattr(value, "__len__") or getattr(value, "shape", None) == ()


def _system(
    reader: Reader, left: Any, key: str, right: Any, right_key: str, n: int
) -> tuple[Frozen, list[Any]]:
    """The rows of one side and the unread other side. A flat list is a single row, as in qpsolvers."""
    if (left is None) != (right is None):
        present, absent = (key, right_key) if right is None else (right_key, key)
        raise InputError(f"{present} is given without {absent}")
    if left is None:
        return (), []
    flat = len(getattr(left, "shape", ())) == 1 or (
        isinstance(left, list | tuple) and left and _is_single(left[0])
    )
    rows = (reader.vector(left, key),) if flat else reader.matrix(left, key)
    if rows:
        require_length(len(rows[0]), n, f"{key} has {{}} columns", "there are {} variables")
    values = [right] if _is_single(right) else entries_of(right, right_key)
    require_length(len(values), len(rows), f"{right_key} has {{}} entries", f"{key} has {{}} rows")
    return rows, values


def _bounds(reader: Reader, given: Any, key: str, count: int, side: int) -> tuple[Rational | None, ...]:
    """None stands for the infinity on that ``side``; a single value bounds every variable."""
    values = [given] * count if _is_single(given) else entries_of(given, key)
    require_length(len(values), count, f"{key} has {{}} entries", "there are {} variables")
    bounds = []
    for i, value in enumerate(values, 1):
        infinite = side if value is None else _sign_of_infinity(value)
        if infinite == -side:
            bound = "+infinity" if infinite > 0 else "-infinity"
            raise InputError(f"{key}, entry {i}: no number meets a bound of {bound}")
        bounds.append(None if infinite else reader.number(value, f"{key}, entry {i}"))
    return tuple(bounds)


def _sign_of_infinity(value: Any) -> int:
    """1 or -1 for an infinity of that sign, else 0."""
    if isinstance(value, str | Decimal):
        text = str(value).strip().lower()
        if text.lstrip("+-") not in ("inf", "infinity", "oo"):
            return 0
        return -1 if text.startswith("-") else 1
    if _is_single(value) and value in (math.inf, -math.inf):
        return 1 if value == math.inf else -1
    return 0


def _with_infinity(values: tuple[Rational | None, ...], infinity: Any) -> sympy.ImmutableMatrix:
    return sympy.ImmutableMatrix(
        len(values), 1, [infinity if x is None else to_sympy_number(x) for x in values]
    )
