"""The matrix of a quadratic form, or of a quartic potential in squared fields."""

from typing import Any

import sympy
from gmpy2 import mpq

from exactqp.algebra.multivariate import Monomial, Terms, add_term, monomial_text
from exactqp.algebra.reading.names import Names
from exactqp.algebra.reading.polynomials import can_be_parameter, read_polynomial
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_ENTRIES, MAX_ORDER, within
from exactqp.formats.formulas.names import declared_names, ordered_names, refuse_lookalikes
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.value import read_name

_WHERE = "the form"


def family_from_form(form: Any, *, parameter: Any = None, variables: Any = None) -> ParametralMatrix:
    """A(h) such that the form is x'A(h)x, where x holds the variables, or the squares of the fields.

    The parameter is the one name without which the rest is such a form. The rows are in the order of the
    names, unless ``variables`` lists them.

    >>> family_from_form("a^4 + k*a^2*b^2 + 4*b^4").matrix()
    Matrix([
    [  1, k/2],
    [k/2,   4]])
    """
    return labelled_family(form, parameter, variables)[0]


def labelled_family(form: Any, parameter: Any, variables: Any) -> tuple[ParametralMatrix, list[str]]:
    """The family, and what each of its rows stands for."""
    if isinstance(form, sympy.MatrixBase | sympy.MatrixExpr) and form.shape == (1, 1):
        form = form[0, 0]
    names: Names = {}
    terms, moduli = _with_bare_fields(read_polynomial(form, _WHERE, Reader(), names))
    declared = declared_names(variables)
    name = None if parameter is None else read_name(parameter, "parameter")
    found = {_bare(other) for other in names}
    typed = [other for other, symbol in names.items() if symbol is None]
    refuse_lookalikes(typed, found, [*(declared or ()), *([name] if name else ())])
    if name is None:
        name = _parameter(terms, found, declared)
        if name in typed and name is not None and not can_be_parameter(name):
            raise InputError(f"{_WHERE}: if {excerpt(name)} is the parameter, declare it as such")
    if name in moduli or name in (declared or ()):
        raise InputError(f"{_WHERE}: {excerpt(name)} cannot be both the parameter and a variable")
    fields = ordered_names(found - {name}, declared)
    if not fields:
        raise InputError(f"{_WHERE} has no variable")
    if (misfit := _misfit(terms, name)) is not None:
        raise _not_a_form(misfit)
    powers = 1 + max((monomial.count(name or "") for monomial in terms), default=0)
    within(len(fields), MAX_ORDER, "the number of variables", _WHERE)
    within(powers * len(fields) ** 2, 2 * MAX_ENTRIES, "the number of coefficients", _WHERE)
    position = {field: i for i, field in enumerate(fields)}
    coefficients = [[[mpq(0)] * len(fields) for _ in fields] for _ in range(powers)]
    quartic = False
    for monomial, value in terms.items():
        rest = _without(monomial, name)
        quartic = len(rest) == 4
        i, j = position[rest[0]], position[rest[-1]]
        rows = coefficients[len(monomial) - len(rest)]
        rows[i][j] = rows[j][i] = mpq(value) if i == j else mpq(value) / 2
    labels = [(f"|{field}|" if field in moduli else field) + "^2" * quartic for field in fields]
    return ParametralMatrix.from_coefficients(coefficients, name or "h"), labels


def _bare(name: str) -> str:
    return name[5:-1] if name.startswith("conj(") else name.strip("|")


def _with_bare_fields(terms: Terms) -> tuple[Terms, set[str]]:
    """Rename |H| to H and H conj(H) to H^2. The set holds the fields that were written so."""
    renamed: Terms = {}
    moduli, plain = set[str](), set[str]()
    for monomial, value in terms.items():
        for name in set(monomial):
            field = _bare(name)
            conjugates = monomial.count(f"conj({field})")
            if conjugates and conjugates != monomial.count(field):
                raise _not_a_form(monomial)
            (moduli if conjugates or name != field else plain).add(field)
        add_term(renamed, tuple(sorted(map(_bare, monomial))), value, _WHERE)
    if mixed := moduli & plain:
        raise InputError(f"{_WHERE}: {excerpt(min(mixed))} occurs both as itself and by its modulus")
    return renamed, moduli


def _parameter(terms: Terms, found: set[str], declared: tuple[str, ...] | None) -> str | None:
    if declared is not None:
        candidates: list[str | None] = [*sorted(found.difference(declared))] or [None]
        if len(candidates) > 1:
            raise InputError(
                f"{_WHERE}: neither {excerpt(candidates[0])} nor {excerpt(candidates[1])} is among the "
                f"variables, but there can be only one parameter"
            )
        return candidates[0]
    # Unless all terms fit as they are, the parameter is in one of two terms that do not fit together.
    misfit = _misfit(terms, None)
    suspects = sorted({*next(iter(terms), ()), *(misfit or ())})
    candidates = [name for name in [None, *suspects] if _misfit(terms, name) is None]
    if len(candidates) > 1:
        options = " or ".join("absent" if name is None else excerpt(name) for name in candidates)
        raise InputError(f"{_WHERE}: the parameter could be {options}; name the parameter or the variables")
    if not candidates:
        raise _not_a_form(min(terms, key=lambda monomial: (_is_pair(monomial), len(monomial))))
    return candidates[0]


def _without(monomial: Monomial, name: str | None) -> Monomial:
    return tuple(other for other in monomial if other != name)


def _is_pair(rest: Monomial) -> bool:
    return len(rest) == 2 or (len(rest) == 4 and rest[::2] == rest[1::2])


def _misfit(terms: Terms, parameter: str | None) -> Monomial | None:
    """A term that keeps the polynomial from being a form of either kind."""
    length = None
    for monomial in terms:
        rest = _without(monomial, parameter)
        length = length or len(rest)
        if len(rest) != length or not _is_pair(rest):
            return monomial
    return None


def _not_a_form(term: Monomial) -> InputError:
    return InputError(
        f"{_WHERE} must be quadratic, or quartic in squared fields, with no terms of lower degree "
        f"and at most one parameter; see the term {excerpt(monomial_text(term))}"
    )
