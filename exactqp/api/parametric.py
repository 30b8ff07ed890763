"""Solving a program for every value of a parameter."""

from exactqp.api.options import Options
from exactqp.api.session import Session
from exactqp.base.errors import InputError
from exactqp.model.one_parameter.parametric import ParametricProgram
from exactqp.model.one_parameter.piecewise import ParametricSolution
from exactqp.search.parameter.program import solve_parametric


def solve_along(program: ParametricProgram, options: Options, every: bool = False) -> ParametricSolution:
    name = program.parameter
    if options.wants_paper:
        raise InputError(
            f"the paper's algorithms solve one program, so with the parameter {name} there is no method, "
            f"trace or h0; put a number for {name} to use them"
        )
    if every:
        raise InputError(f"all optima are listed for one program, not along {name}; put a number for {name}")
    session = Session("solve", program, options)
    return session.answer(ParametricSolution, lambda: solve_parametric(program, session.run))
