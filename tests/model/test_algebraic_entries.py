"""Problems whose entries are real algebraic numbers. SymPy's own arithmetic gives the expected values."""

import pytest
import sympy
from sympy import sqrt

import exactqp
from exactqp import ConstraintProgram, GeneratorProgram, InputError, LimitError, ParametralMatrix

h = sympy.Symbol("h")


def test_a_family_has_its_exact_polynomials():
    A = sympy.Matrix([[1, -sqrt(3), 0], [-sqrt(3), 0, sqrt(2)], [0, sqrt(2), 1]])
    u = sympy.Matrix([1, sqrt(2), 0])
    family, expected = ParametralMatrix(A, u=u), A + h * u * u.T
    assert (family.matrix() - expected).expand().is_zero_matrix
    assert (family.at(sqrt(3)) - expected.subs(h, sqrt(3))).expand().is_zero_matrix
    assert (family.determinant().as_expr() - expected.det()).expand() == 0
    assert (family.adjugate() - expected.adjugate()).expand().is_zero_matrix


def test_our_own_results_are_entries():
    golden = exactqp.threshold([["h^2 - h - 1", 0], [0, "h"]]).number
    program = ConstraintProgram([[2]], [golden], ub=golden)
    assert program.objective([golden]) == 3 + sqrt(5)


def test_one_number_in_two_spellings_is_symmetric():
    assert ConstraintProgram([[0, sqrt(3 + 2 * sqrt(2))], [1 + sqrt(2), 0]]).P[0, 1] == 1 + sqrt(2)
    with pytest.raises(InputError, match=r"is 'sqrt\(2\)', but .* is 'sqrt\(3\)'"):
        ConstraintProgram([[0.5, sqrt(2)], [sqrt(3), 0]])


@pytest.mark.parametrize(
    "make",
    [
        lambda roots: ConstraintProgram(None, roots[:-1], ub=roots[-1]),
        lambda roots: GeneratorProgram([[1]], vertices=[[root] for root in roots]),
        lambda roots: ParametralMatrix(sympy.diag(*roots)),
    ],
)
def test_too_large_a_field_is_refused(make):
    with pytest.raises(LimitError, match="degree"):
        make([sympy.root(2, 7), sympy.root(3, 11)])
