"""Clauses as the formulas that a person would write."""

from collections import Counter
from itertools import combinations

from gmpy2 import mpq

from exactqp.algebra.logic.clauses import Clause, Inequality
from exactqp.algebra.logic.formula import (
    Formula,
    call,
    formula_of,
    joined,
    names_in,
    natural_order,
    parts_of,
    split_term,
    term_of,
)
from exactqp.algebra.logic.multipoly import ONE, ZERO, MultiPoly, product_of
from exactqp.algebra.logic.with_sympy import factors_of
from exactqp.algebra.multivariate import Monomial
from exactqp.certificates.rules.radicals import Atoms
from exactqp.search.conditions.prover import in_order


def length(formula: Formula) -> int:
    return len(names_in(formula))


def clause_formula(clause: Clause, atoms: Atoms) -> Formula:
    return joined("or", (_inequality(each, atoms) for each in in_order(clause)))


def _inequality(inequality: Inequality, atoms: Atoms) -> Formula:
    p, relation = inequality.polynomial, ">" if inequality.strict else ">="
    if p.names & {*atoms.roots, *atoms.least}:
        return call(relation, _sum(p, atoms), 0)
    if all(value < 0 for monomial, value in p.terms.items() if monomial):
        p, relation = -p, relation.replace(">", "<")
    if p.degree == 1 and len(p.names) == 1:
        [name] = p.names
        return call(relation, name, mpq(-p.terms.get((), 0), p.terms[name,]))
    return call(relation, min(formula_of(p), factored(p), key=length), 0)


def factored(p: MultiPoly) -> Formula:
    if not p.degree:
        return formula_of(p)
    factors = [_leading_plus(factor) for factor in factors_of(p)]
    powers = Counter(sorted(factors, key=lambda factor: (len(factor.terms), sorted(factor.terms))))
    written = [formula_of(f) if k == 1 else call("^", formula_of(f), k) for f, k in powers.items()]
    return term_of(p.ratio_to(product_of(factors)) or 1, written)


def _leading_plus(p: MultiPoly) -> MultiPoly:
    return p if p.terms[min(p.terms, key=lambda monomial: (len(monomial), monomial))] > 0 else -p


def _sum(p: MultiPoly, atoms: Atoms) -> Formula:
    """Each root once, with its whole coefficient, in the order of the formula that papers print."""
    coefficients: dict[Monomial, MultiPoly] = {}
    for monomial, value in p.terms.items():
        roots = tuple(name for name in monomial if name in atoms.roots)
        rest = tuple(name for name in monomial if name not in atoms.roots)
        coefficients[roots] = coefficients.get(roots, ZERO) + MultiPoly({rest: value})

    def place(roots: Monomial) -> tuple[object, ...]:
        under = [factor for name in roots for factor in atoms.roots[name]]
        is_nested = any(name in atoms.roots for factor in under for name in factor.names)
        names = [natural_order(name) for name in sorted(coefficients[roots].names) if name not in atoms.least]
        return bool(roots), is_nested or (len(roots) == 1 and _has_sums(under)), names

    terms: list[Formula] = []
    for roots in sorted(coefficients, key=place):
        coefficient = _with_least(coefficients[roots], atoms)
        if roots:
            number, factors = split_term(coefficient)
            terms.append(term_of(number, [*factors, *(_root(name, atoms) for name in roots)]))
        else:
            terms += parts_of(coefficient, "+")
    if all(split_term(term)[0] < 0 for term in terms[:-1]):  # sqrt(a) - 1 reads better than -1 + sqrt(a)
        terms.sort(key=lambda term: split_term(term)[0] < 0)
    return joined("+", terms)


def _has_sums(factors: list[MultiPoly]) -> bool:
    return sum(len(factor.terms) > 1 for factor in factors) > 1


def _with_least(p: MultiPoly, atoms: Atoms) -> Formula:
    """A polynomial, followed by its terms with Abs or Min."""
    plain = p.fixed(dict.fromkeys(atoms.least, 0))
    parts = (
        formula_of(part, lambda name: atoms.least.get(name, name)) for part in (plain, p - plain) if part
    )
    return joined("+", [term for part in parts for term in parts_of(part, "+")] or [0])


def _root(name: str, atoms: Atoms) -> Formula:
    """The bars keep the root real at every point, where sympy would otherwise refuse to compare it."""
    singles = [factor for factor in atoms.roots[name] if len(factor.terms) == 1]
    simple = product_of([factor for factor in singles if not factor.names & atoms.roots.keys()])
    others = Counter(f for f in atoms.roots[name] if f not in singles or f.names & atoms.roots.keys())
    factors = [] if simple == ONE else list(parts_of(_with_least(simple, atoms), "*"))
    factors += [_sum(f, atoms) if k == 1 else call("^", _sum(f, atoms), k) for f, k in others.items()]
    radicand = joined("*", factors)
    return call("sqrt", call("abs", radicand) if others or simple.degree else radicand)


def alternatives(values: frozenset[MultiPoly], atoms: Atoms) -> list[MultiPoly]:
    """Fewer polynomials with the same minimum: p + q and p - q become p - |q|."""
    remaining = sorted(values, key=lambda p: (len(p.terms), sorted(p.terms.items())))
    for first, second in combinations(remaining, 2):
        middle, half = (first + second) * mpq(1, 2), (first - second) * mpq(1, 2)
        if half.degree and not middle.terms.keys() & half.terms.keys() and not half.names & {*atoms.least}:
            bars = atoms.polynomial(call("abs", formula_of(_leading_plus(half.primitive()))))
            return alternatives(values - {first, second} | {middle - half.content * bars}, atoms)
    return remaining


def least_formula(choices: list[MultiPoly], atoms: Atoms) -> Formula:
    """Their minimum, with the terms that they share in front of it."""
    shared = MultiPoly(dict(set.intersection(*(set(choice.terms.items()) for choice in choices))))
    if len(choices) == 1:
        return _with_least(shared, atoms)
    rests = [choice - shared for choice in choices]
    unit = min(rest.content for rest in rests if rest)
    least = atoms.polynomial(call("min", *(_with_least(rest * (1 / unit), atoms) for rest in rests)))
    return _with_least(shared + unit * least, atoms)
