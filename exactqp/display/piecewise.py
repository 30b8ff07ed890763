"""The pieces of a program with a parameter, as plain text."""

from exactqp.algebra.fields.functions import RationalFunction
from exactqp.algebra.fields.spans import Span
from exactqp.algebra.numbers import Number, decimal_text
from exactqp.algebra.polynomial import Polynomial
from exactqp.display.numbers import DIGITS, Numbers
from exactqp.model.one_parameter.piecewise import ParametricPiece, ParametricSolution

_LONGEST_FUNCTION = 100  # characters
_MOST_ZEROS = 8


def piecewise_lines(result: ParametricSolution, numbers: Numbers) -> list[str]:
    program, count = result.problem, len(result.pieces)
    extreme = "maximum" if program.maximize else "minimum"
    pieces = "one piece" if count == 1 else f"{count:,} pieces"
    lines = [f"parametric: the global {extreme} as a function of {program.parameter}, in {pieces}"]
    for piece in numbers.first(result.pieces):
        where = span_text(piece.span, program.parameter, numbers)
        if piece.exact is None:
            lines.append(f"for {where}: {piece.status}")
        else:
            lines.append(f"for {where}: {_equation(extreme, piece.exact.value, numbers)}")
            lines += [f"  {line}" for line in _point_lines(piece, program.variables, numbers)]
    hidden = count - len(numbers.first(result.pieces))
    return [*lines, f"... and {hidden:,} more pieces"] if hidden else lines


def span_text(span: Span, name: str, numbers: Numbers) -> str:
    if span.point is not None:
        return f"{name} = {numbers.bare(span.point)}"
    has_low, has_high = span.closed_ends
    if span.high is None:
        return (
            f"every {name}"
            if span.low is None
            else f"{name} {'>=' if has_low else '>'} {numbers.bare(span.low)}"
        )
    start = "" if span.low is None else f"{numbers.bare(span.low)} {'<=' if has_low else '<'} "
    return f"{start}{name} {'<=' if has_high else '<'} {numbers.bare(span.high)}"


def _point_lines(piece: ParametricPiece, names: tuple[str, ...], numbers: Numbers) -> list[str]:
    assert piece.exact is not None
    pairs = list(zip(names, piece.exact.x))
    zeros = sum(not x for _, x in pairs)
    if numbers.exact or zeros <= _MOST_ZEROS:
        return [_equation(name, x, numbers) for name, x in pairs]
    return [*(_equation(name, x, numbers) for name, x in pairs if x), f"all other {zeros:,} are 0"]


def _equation(name: str, value: Number, numbers: Numbers) -> str:
    if not isinstance(value, RationalFunction):
        return numbers.equation(name, value)
    if numbers.exact or len(str(value)) <= _LONGEST_FUNCTION:
        return f"{name} = {value}"
    numbers.shortened = True
    top, bottom = (_rounded(p, value.name) for p in (value.top, value.bottom))
    return f"{name} ~ ({top})/({bottom})" if value.bottom.degree else f"{name} ~ {top}"


def _rounded(p: Polynomial, name: str) -> str:
    powers = ["", f"*{name}", *(f"*{name}**{k}" for k in range(2, p.degree + 1))]
    terms = [decimal_text(c, DIGITS) + power for c, power in zip(p.coefficients, powers) if c]
    return " + ".join(reversed(terms)).replace("+ -", "- ")
