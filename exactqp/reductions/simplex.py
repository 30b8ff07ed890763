"""A simplex or a shifted orthant has no more generators than constraints, so the orthant's search applies."""

from typing import Any

from gmpy2 import mpq

from exactqp.algebra.linear import times
from exactqp.base.errors import CertificateError
from exactqp.certificates.rules.polyhedron import PolyhedronNode
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram


def as_generators(
    program: ConstraintProgram, root: PolyhedronNode, blocks: dict[str, list[Any]]
) -> tuple[GeneratorProgram, list[int]] | None:
    """The same program by generators, and the rows for the simplex rule. None for any other set."""
    general, lower, upper = (sum(row is not None for row in blocks[key]) for key in ("G", "lb", "ub"))
    moving = [i for i, row in enumerate(root.rows) if i and any(times(root.basis, row))]
    # Upper bounds, and then general rows too, are often implied.
    for first, last in ((1, general + lower + upper), (1, general + lower), (general + 1, general + lower)):
        chosen = [i for i in moving if first <= i <= last]
        chosen += [0] * (len(chosen) < len(root.basis))
        try:
            generators = root.generators(chosen)
        except CertificateError:
            continue
        if any(y[-1] for y in generators) and all(min(times(root.rows, y)) >= 0 for y in generators):
            converted = GeneratorProgram(
                [[mpq(x) / 2 for x in row] for row in program.exact.P],
                [mpq(x) / 2 for x in program.exact.q],
                vertices=[y[:-1] for y in generators if y[-1]],
                rays=[y[:-1] for y in generators if not y[-1]],
                constant=program.exact.constant,
                maximize=program.maximize,
            )
            return converted, [i for i, y in sorted(zip(chosen, generators), key=lambda pair: pair[1][-1])]
    return None
