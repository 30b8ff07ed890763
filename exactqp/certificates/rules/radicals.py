"""The radical conditions for orders 1, 2 and 3, and a normal form in which to compare them."""

from collections.abc import Callable, Sequence
from itertools import product

from gmpy2 import is_square, isqrt, mpq, mpz

from exactqp.algebra.logic.formula import Call, Formula, NotPolynomial, polynomial_of
from exactqp.algebra.logic.multipoly import ONE, ZERO, MultiPoly, product_of
from exactqp.algebra.numbers import Integer, Rational
from exactqp.base.clock import tick

ROOT, LEAST = "\0root", "\0least"  # no parameter's name begins like these


def radical_side(B: Sequence[Sequence[MultiPoly]], root: Callable[..., MultiPoly]) -> MultiPoly:
    """What is >= 0 exactly if B is copositive, given that its smaller principal submatrices are.

    It is > 0 exactly if B is strictly copositive, given that they are. ``root`` gives the square root of a
    product. docs/certificates.md has the proof, and proofs/ runs this function on generic symbols.
    """

    def shifted(i: int, j: int) -> MultiPoly:
        factor = _rational_root(B[i][i].ratio_to(B[j][j]))
        return B[i][j] + (root(B[i][i], B[j][j]) if factor is None else factor * B[j][j])

    if len(B) == 1:
        return B[0][0]
    if len(B) == 2:
        return shifted(0, 1)
    a, b, c = B[0][0], B[1][1], B[2][2]
    linear = root(a, b, c) + B[0][1] * root(c) + B[0][2] * root(b) + B[1][2] * root(a)
    return linear + root(2 * shifted(0, 1), shifted(0, 2), shifted(1, 2))


def least_of(formula: Formula) -> set[MultiPoly]:
    """The polynomials of which the formula is the minimum. Raises NotPolynomial if it is no such thing."""
    atoms = Atoms()
    p = atoms.polynomial(formula)
    found = {p.fixed(dict.fromkeys(atoms.least, 0))}
    for monomial, weight in p.terms.items():
        if any(name.startswith((ROOT, LEAST)) for name in monomial):
            match [atoms.least.get(name) for name in monomial]:
                case [Call("abs", (inner,))] if weight < 0:
                    choices = {polynomial_of(inner), -polynomial_of(inner)}
                case [Call("min", arguments)] if weight > 0:
                    choices = {choice for argument in arguments for choice in least_of(argument)}
                case _:
                    raise NotPolynomial(formula)
            found = {rest + weight * choice for rest, choice in product(found, choices)}
    return found


class Atoms:
    """Makes a polynomial of a formula by taking each sqrt(|x|), Abs and Min in it for a new variable.

    Roots whose radicands differ by the square of a rational share their variable.
    """

    def __init__(self) -> None:
        self.roots: dict[str, tuple[MultiPoly, ...]] = {}  # the factors under each root
        self.least: dict[str, Call] = {}
        self._radicands = [(ONE, ONE)]

    def polynomial(self, formula: Formula) -> MultiPoly:
        return polynomial_of(formula, self._atom)

    def root(self, *factors: MultiPoly) -> MultiPoly:
        """The square root of the absolute value of their product."""
        radicand = product_of(factors)
        if not radicand:
            return ZERO
        for known, value in self._radicands:
            tick()
            if multiple := _rational_root(abs(radicand.ratio_to(known) or mpq(0))):
                return multiple * value
        inside = [factor.primitive() for factor in factors if factor.degree]
        whole = MultiPoly.of(_without_squares(radicand.content))
        name = f"{ROOT}{len(self.roots)}"
        self.roots[name] = (whole, *inside)
        self._radicands.append((product_of(self.roots[name]), MultiPoly.variable(name)))
        return self.root(radicand)

    def _atom(self, formula: Call) -> MultiPoly:
        match formula:
            case Call("sqrt", (Call("abs", (radicand,)),)):
                return self.root(self.polynomial(radicand))
            case Call("sqrt", (number,)) if (polynomial_of(number).constant or 0) > 0:
                return self.root(polynomial_of(number))
            case Call("abs" | "min"):
                known = (name for name, other in self.least.items() if other == formula)
                name = next(known, f"{LEAST}{len(self.least)}")
                self.least[name] = formula
                return MultiPoly.variable(name)
        raise NotPolynomial(formula)


def _rational_root(value: Rational | None) -> Rational | None:
    if value is None or not is_square(value.numerator * value.denominator):
        return None
    return mpq(isqrt(value.numerator), isqrt(value.denominator))


def _without_squares(value: Rational) -> Integer:
    """An integer that differs from the positive value by a square, and has no small square factor."""
    rest = mpz(value.numerator * value.denominator)
    for divisor in range(2, 100):
        while rest % divisor**2 == 0:
            rest //= divisor**2
    return 1 if is_square(rest) else rest
