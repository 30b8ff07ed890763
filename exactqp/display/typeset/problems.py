"""Problems as lines of formulas."""

from collections.abc import Sequence

from gmpy2 import mpq

from exactqp.algebra.numbers import Rational, Rows, Vector
from exactqp.algebra.polynomial import Polynomial
from exactqp.display.typeset import values as show
from exactqp.display.typeset.tree import Atom, Grid, Node, row, tex
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.parametral import ParametralMatrix

Program = GeneratorProgram | ConstraintProgram

_MOST_WRITTEN_OUT = 6  # variables; beyond this the objective is given by its matrices
_MOST_CONSTRAINTS = 14


def quadratic_parts(program: Program) -> tuple[Rows, Vector, Rational]:
    """(D, g, c) with f = x'Dx + 2g'x + c."""
    if isinstance(program, GeneratorProgram):
        return program.exact.D, program.exact.g, program.exact.constant
    return (
        [[mpq(x, 2) for x in line] for line in program.exact.P],
        [mpq(x, 2) for x in program.exact.q],
        program.exact.constant,
    )


def family_matrix(family: ParametralMatrix, parameter: Node, indices: Sequence[int] | None = None) -> Node:
    chosen = range(family.order) if indices is None else indices

    def entry(i: int, j: int) -> Node:
        return show.polynomial(
            Polynomial(C[chosen[i]][chosen[j]] for C in family.exact.coefficients), parameter, 7
        )

    return show.grid(len(chosen), len(chosen), entry)


def family_lines(family: ParametralMatrix, parameter: Node) -> list[Node]:
    name = tex("A(@)", parameter) if family.degree else tex("A")
    if family.exact.dyads is not None:
        name = tex(
            r"@ = A + @ #u #u^\T" if family.exact.form == "u" else r"@ = A + @ U U^\T", name, parameter
        )
    parts = [tex("@ = @", name, family_matrix(family, parameter))]
    if family.exact.dyads is not None and family.exact.form == "u":
        parts.append(tex("#u = @", show.point(x for (x,) in family.exact.dyads)))
    elif family.exact.dyads is not None:
        parts.append(tex("U = @", show.matrix(family.exact.dyads)))
    return show.side_by_side(parts)


def program_lines(program: Program, names: Sequence[Node]) -> list[Node]:
    objective, data = _objective(program, names)
    if isinstance(program, GeneratorProgram):
        conditions = [tex(r"#x \in @", generated_set(bool(program.exact.rays)))]
        data += generator_matrices(program)
    else:
        conditions = _constraints(program, names)
    sense = tex(r"\text{maximise}" if program.maximize else r"\text{minimise}")
    labels = [sense, tex(r"\text{subject to}")] + [row([])] * len(conditions)
    statement = Grid(tuple(zip(labels, [show.wrapped(objective, show.LINE - 12), *conditions])), "ll")
    return [statement, *show.side_by_side(data)]


def generated_set(has_rays: bool) -> Node:
    if has_rays:
        return tex(r"K = \{Q#y + S#z : #y \ge 0,~ #z \ge 0,~ #1^\T #z = 1\}")
    return tex(r"K = \{S#z : #z \ge 0,~ #1^\T #z = 1\}")


def generator_matrices(program: GeneratorProgram) -> list[Node]:
    given = (("Q = @", program.exact.rays), ("S = @", program.exact.vertices))
    return [tex(template, show.columns(points)) for template, points in given if points]


def linear(coefficients: Vector, names: Sequence[Node]) -> Node:
    return show.total(zip(coefficients, names))


def _objective(program: Program, names: Sequence[Node]) -> tuple[Node, list[Node]]:
    """f, and the matrices that its formula refers to."""
    if len(names) <= _MOST_WRITTEN_OUT:
        D, g, constant = quadratic_parts(program)
        pairs = [(i, j) for i in range(len(g)) for j in range(i, len(g))]
        terms: list[show.Term] = [
            (D[i][j] if i == j else 2 * D[i][j], _product(names[i], names[j])) for i, j in pairs
        ]
        terms += [*((2 * x, name) for x, name in zip(g, names)), (constant, None)]
        return tex("f(@) = @", show.listed(names, lambda name: name), show.total(terms)), []
    if isinstance(program, GeneratorProgram):
        terms = [(1, tex(r"#x^\T D #x")), (2, tex(r"#g^\T #x"))]
        data = [tex("D = @", show.matrix(program.exact.D)), tex("#g = @", show.columns([program.exact.g]))]
    else:
        terms = [(mpq(1, 2), tex(r"#x^\T P #x")), (1, tex(r"#q^\T #x"))]
        data = [tex("P = @", show.matrix(program.exact.P)), tex("#q = @", show.columns([program.exact.q]))]
    data.append(tex("#x = (@)", show.listed(names, lambda name: name, 6)))
    return tex("f(#x) = @", show.total([*terms, (program.exact.constant, None)])), data


def _product(first: Node, second: Node) -> Node:
    if first is second:
        return tex("@^2", first)
    stem = getattr(first, "base", first), getattr(second, "base", second)
    letters = all(isinstance(part, Atom) and part.kind == "letter" for part in stem)
    return tex("@@" if letters else r"@ \cdot @", first, second)


def _constraints(program: ConstraintProgram, names: Sequence[Node]) -> list[Node]:
    rows = [
        (r"@ \le @", line, limit)
        for line, limit in zip(program.exact.G, program.exact.h)
        if limit is not None
    ]
    rows += [("@ = @", line, limit) for line, limit in zip(program.exact.A, program.exact.b)]
    found = []
    for item in show.elided(rows, _MOST_CONSTRAINTS):
        if item is None:
            found.append(tex(r"\vdots \quad (@ \text{ constraints in all})", len(rows)))
            continue
        template, line, limit = item
        if "le" in template and any(line) and all(x <= 0 for x in line):  # as it was probably written
            template, line, limit = r"@ \ge @", tuple(-x for x in line), -limit
        found.append(show.wrapped(tex(template, linear(line, names), show.number(limit)), show.LINE - 12))
    found += show.side_by_side(_bounds(program, names), show.LINE - 12)
    return found or [tex(r"\text{no constraints}")]


def _bounds(program: ConstraintProgram, names: Sequence[Node]) -> list[Node]:
    groups: dict[tuple[Rational | None, Rational | None], list[Node]] = {}
    for name, low, high in zip(names, program.exact.lb, program.exact.ub):
        if low is not None or high is not None:
            groups.setdefault((low, high), []).append(name)
    found = []
    for group in show.elided(list(groups.items()), _MOST_CONSTRAINTS):
        if group is None:
            found.append(tex(r"\ldots"))
            continue
        (low, high), members = group
        middle = show.listed(members, lambda name: name, 6)
        if low is None:
            found.append(tex(r"@ \le @", middle, show.number(high)))
        elif high is None:
            found.append(tex(r"@ \ge @", middle, show.number(low)))
        else:
            found.append(tex(r"@ \le @ \le @", show.number(low), middle, show.number(high)))
    return found
