"""The program (5.1), whose feasible set is given by its extreme generators."""

from functools import cached_property
from typing import Any

import sympy

from exactqp.algebra.linear import combination, congruent, dot, quadratic_form, transpose
from exactqp.algebra.numbers import Rational, Vector
from exactqp.algebra.reading.values import Frozen, Reader, to_column, to_sympy
from exactqp.algebra.real import to_sympy_number
from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_ORDER, within
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.value import Problem, read_names, require_length, text_rows, texts


class GeneratorProgram(Problem):
    """Minimise or maximise x'Dx + 2g'x + constant over {Qy + Sz : y >= 0, z >= 0, sum(z) = 1}.

    The generators are the columns of S and Q; ``vertices`` and ``rays`` give them as lists of points instead.

    >>> GeneratorProgram([[1, 0], [0, 0]], [0, -1], vertices=[[0, 0]], rays=[[1, 0], [0, 1]]).family.matrix()
    Matrix([
    [1,  0,  0],
    [0,  0, -1],
    [0, -1,  h]])
    """

    maximize: bool
    variables: tuple[str, ...]
    _D: Frozen
    _g: tuple[Rational, ...]
    _constant: Rational
    _vertices: Frozen
    _rays: Frozen

    def __init__(
        self,
        D: Any,
        g: Any = None,
        S: Any = None,
        Q: Any = None,
        *,
        vertices: Any = None,
        rays: Any = None,
        constant: Any = 0,
        maximize: bool = False,
        variables: Any = None,
    ) -> None:
        reader = Reader()
        quadratic = reader.symmetric(D, "D")
        n = len(quadratic)
        linear = reader.vector([0] * n if g is None else g, "g")
        require_length(len(linear), n, "g has {} entries", "D has order {}")
        points = _generators(reader, S, "S", vertices, "vertices", n)
        if not points:
            raise InputError("there is no vertex: S, or vertices, must hold at least one point")
        directions = _generators(reader, Q, "Q", rays, "rays", n)
        within(len(points) + len(directions), MAX_ORDER, "the number of generators", "S and Q")
        self._hold(
            _D=quadratic,
            _g=linear,
            _constant=reader.number(constant, "constant"),
            _vertices=points,
            _rays=directions,
            maximize=bool(maximize),
            variables=read_names(variables, n, "variables", "x"),
        )

    @property
    def D(self) -> sympy.ImmutableMatrix:
        return to_sympy(self._D)

    @property
    def g(self) -> sympy.ImmutableMatrix:
        return to_column(self._g)

    @property
    def S(self) -> sympy.ImmutableMatrix:
        return to_sympy(self._vertices).T

    @property
    def Q(self) -> sympy.ImmutableMatrix:
        return to_sympy(self._rays, len(self._D)).T

    @property
    def constant(self) -> sympy.Rational:
        return to_sympy_number(self._constant)

    @cached_property
    def family(self) -> ParametralMatrix:
        """A(h) of (5.3), rays first. The minimum is -h*. To maximise it takes -f, and the maximum is h*."""
        bordered = [*([*row, x] for row, x in zip(self._D, self._g)), [*self._g, self._constant]]
        if self.maximize:
            bordered = [[-x for x in row] for row in bordered]
        lifted = [*([*ray, 0] for ray in self._rays), *([*vertex, 1] for vertex in self._vertices)]
        return ParametralMatrix(congruent(bordered, lifted), u=[point[-1] for point in lifted])

    def objective(self, x: Any) -> sympy.Rational:
        """f(x)."""
        point = Reader().vector(x, "x")
        require_length(len(point), len(self._D), "x has {} entries", "there are {} variables")
        return to_sympy_number(quadratic_form(self._D, point) + 2 * dot(self._g, point) + self._constant)

    def to_dict(self) -> dict[str, Any]:
        return {
            "D": text_rows(self._D),
            "g": texts(self._g),
            "constant": str(self._constant),
            "vertices": text_rows(self._vertices),
            "rays": text_rows(self._rays),
            "sense": "maximize" if self.maximize else "minimize",
            "variables": list(self.variables),
        }

    def __repr__(self) -> str:
        sizes = f"{len(self._D)} variables, {len(self._vertices)} vertices and {len(self._rays)} rays"
        return f"<GeneratorProgram with {sizes}>"


def image(program: GeneratorProgram, v: Vector) -> list[Rational]:
    """Qy + Sz for v = (y, z), as in (5.9)."""
    return combination(v, program._rays + program._vertices, len(program._D))


def _generators(reader: Reader, columns: Any, key: str, points: Any, other_key: str, n: int) -> Frozen:
    if columns is not None and points is not None:
        raise InputError(f"give {key} or {other_key}, not both")
    if columns is not None:
        rows = reader.matrix(columns, key)
        if rows:
            hint = f"D has order {{}} (the generators are its columns; {other_key} takes a list of points)"
            require_length(len(rows), n, f"{key} has {{}} rows", hint)
        return tuple(map(tuple, transpose(rows)))
    rows = reader.matrix([] if points is None else points, other_key)
    if rows:
        require_length(len(rows[0]), n, f"{other_key}: a point has {{}} coordinates", "D has order {}")
    return rows
