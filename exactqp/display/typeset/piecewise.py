"""A program with a parameter, and its pieces, as formulas."""

from collections.abc import Sequence

from exactqp.algebra.fields.functions import RationalFunction
from exactqp.algebra.fields.spans import Span
from exactqp.algebra.numbers import Number
from exactqp.algebra.polynomial import Polynomial
from exactqp.algebra.real import RealAlgebraic, from_rational, to_sympy_number
from exactqp.display.typeset import values as show
from exactqp.display.typeset.expressions import expression
from exactqp.display.typeset.names import as_name, as_text
from exactqp.display.typeset.problems import program_lines
from exactqp.display.typeset.tree import Fraction, Grid, Node, compact, row, tex, width
from exactqp.model.one_parameter.parametric import ParametricProgram
from exactqp.model.one_parameter.piecewise import ParametricPiece, ParametricSolution

_WIDEST_FUNCTION = 44
_MOST_PIECES = 25
_MOST_COORDINATES = 6


def parametric_program_lines(program: ParametricProgram, names: Sequence[Node]) -> list[Node]:
    where = span_formula(Span.closed(*program.ends), as_name(program.parameter))
    return [*program_lines(program.general, names), tex(r"\text{for } @", where)]


def piecewise_lines(result: ParametricSolution, names: Sequence[Node]) -> list[Node]:
    """A table of the pieces. It has the optimal points if they are short enough."""
    if not result.pieces:
        return [tex(r"\text{stopped, with no answer}")]
    t = as_name(result.problem.parameter)
    best = tex(r"\text{max}~ f" if result.problem.maximize else r"\text{min}~ f")
    table: list[tuple[Node, ...]] = [(row([]), best, tex("(@)", show.listed(names, lambda name: name)))]
    for piece in show.elided(result.pieces, _MOST_PIECES):
        table.append((tex(r"\vdots"),) * 3 if piece is None else piece_cells(piece, t))
    columns = 3 if len(names) <= _MOST_COORDINATES else 2
    return [Grid(tuple(cells[:columns] for cells in table), "l" * columns)]


def piece_cells(piece: ParametricPiece, t: Node) -> tuple[Node, Node, Node]:
    """Where the piece lies, its value or status, and its point."""
    where = span_formula(piece.span, t)
    if piece.exact is None:
        return where, as_text(piece.status), row([])
    point = tex("(@)", show.listed(piece.exact.x, lambda x: function_formula(x, t), _MOST_COORDINATES))
    return where, function_formula(piece.exact.value, t), compact(point)


def span_formula(span: Span, t: Node) -> Node:
    if span.point is not None:
        return tex("@ = @", t, _end(span.point))
    has_low, has_high = span.closed_ends
    if span.high is None:
        if span.low is None:
            return tex(r"\text{every } @", t)
        return tex(r"@ \ge @" if has_low else "@ > @", t, _end(span.low))
    below = tex(r"@ \le @" if has_high else "@ < @", t, _end(span.high))
    return below if span.low is None else tex(r"@ \le @" if has_low else "@ < @", _end(span.low), below)


def function_formula(value: Number, t: Node) -> Node:
    """Exact if that is short, and otherwise with decimals that are marked as rounded."""
    if not isinstance(value, RationalFunction):
        return show.brief(from_rational(value))
    if len(str(value)) <= 3 * _WIDEST_FUNCTION:
        formula = expression(to_sympy_number(value), {value.name: t})
        if width(formula) <= _WIDEST_FUNCTION:
            return formula
    top, bottom = _rounded(value.top, t), _rounded(value.bottom, t)
    return tex(r"\approx @", Fraction(top, bottom) if value.bottom.degree else top)


def _end(number: RealAlgebraic) -> Node:
    form = show.brief(number)
    return form if form == show.closed_form(number) else tex("(@)", form)


def _rounded(p: Polynomial, t: Node) -> Node:
    terms = []
    for k, c in reversed(list(enumerate(p.coefficients))):
        if c:
            factors = [show.decimal(c if c > 0 else -c, 6), show.power(t, k) or row([])]
            terms.append((1 if c > 0 else -1, row(factors)))
    return show.total(terms)
