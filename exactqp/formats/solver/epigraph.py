"""A quadratic objective in the guise of a constraint: SCIP writes min f(x) as min t with t >= f(x)."""

from typing import NamedTuple

from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms, add_term
from exactqp.formats.program_builder import Constraint, SparseProgram

MOST_QUADRATIC_ROWS = 100  # each costs a pass over the program


class QuadraticRow(NamedTuple):
    constraint: Constraint  # its linear terms and its limits
    products: Terms
    position: int  # in the text


def move_to_objective(program: SparseProgram, row: QuadraticRow, all_rows: list[QuadraticRow]) -> str | None:
    """Put the row into the objective for the variable that it defines, and name that variable; or None.

    The variable t must be free, linear in the objective and in this row, and absent from all others. Then
    nothing but this row stops t from improving the objective. If the row has a limit on that side, it meets
    the limit at every optimum, and solving it for t changes neither the optimum nor the other variables.
    """
    if len(all_rows) > MOST_QUADRATIC_ROWS:
        return None
    _, entries, low, high = row.constraint
    for name in _confined_variables(program, row, all_rows):
        cost, weight = program.objective[name,], entries[name]
        variable_rises = (cost > 0) == program.maximize
        limit = high if variable_rises == (weight > 0) else low
        if limit is None or (low is not None and high is not None and low > high):
            continue
        factor = mpq(cost, weight)
        add_term(program.objective, (), factor * limit, program.where)
        linear: Terms = {(variable,): value for variable, value in entries.items()}
        for monomial, value in (linear | row.products).items():  # this cancels t itself
            add_term(program.objective, monomial, -factor * value, program.where)
        del program.variables[name]
        return name
    return None


def _confined_variables(program: SparseProgram, row: QuadraticRow, all_rows: list[QuadraticRow]) -> list[str]:
    """The free variables that stand in the objective and in this row, only linearly, and nowhere else."""
    elsewhere: set[str] = set()
    for constraint in (*program.rows, *(other.constraint for other in all_rows if other is not row)):
        elsewhere.update(name for name, value in constraint.entries.items() if value)
    for terms in (program.objective, *(other.products for other in all_rows)):
        elsewhere.update(name for monomial in terms if len(monomial) == 2 for name in monomial)
    return [
        name
        for name, value in row.constraint.entries.items()
        if value and (name,) in program.objective and name not in elsewhere
        if program.lower.get(name) is None and program.upper.get(name) is None
    ]
