"""The matrix of a quadratic form, or of a quartic potential in squared fields."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import sympy
from gmpy2 import mpq

from exactqp.algebra.multivariate import Terms, add_term, monomial_text
from exactqp.algebra.numbers import ratio
from exactqp.algebra.reading.from_sympy import written_text
from exactqp.algebra.reading.names import Names
from exactqp.algebra.reading.notes import collected_notes, note
from exactqp.algebra.reading.polynomials import can_be_parameter, read_formula
from exactqp.algebra.reading.values import Reader
from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import MAX_ENTRIES, MAX_ORDER, expansion_budget, within
from exactqp.formats.formulas.fields import WHERE, choose_fields, misfit, not_a_form, part_in, quartic_part
from exactqp.formats.formulas.names import declared_names, ordered_names, refuse_constants, short_list
from exactqp.formats.formulas.text.explicit import plain_formula
from exactqp.formats.formulas.text.latex import is_latex
from exactqp.formats.formulas.text.vocabulary import Vocabulary
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.symbolic import SymbolicMatrix, orbit_names
from exactqp.model.value import read_name
from exactqp.model.written import remember

Matrix = TypeVar("Matrix", ParametralMatrix, SymbolicMatrix)


@dataclass(frozen=True)
class Form:
    """A form as it was read. ``entries`` are the nonzeros in the upper triangle of its matrix."""

    entries: dict[tuple[int, int], Terms]
    fields: list[str]
    labels: tuple[str, ...]  # what the rows stand for
    is_potential: bool
    parameters: list[str]
    names: Names
    formula: str | None
    decimals: bool
    notes: list[str]


def family_from_form(form: Any, *, parameter: Any = None, variables: Any = None) -> ParametralMatrix:
    """A(h) such that the form is x'A(h)x, where x holds the variables, or the squares of the fields.

    The parameter is the one name without which the rest is such a form. The rows are in the order of the
    names, unless ``variables`` lists them.

    >>> family_from_form("a^4 + k*a^2*b^2 + 4*b^4").matrix()
    Matrix([
    [  1, k/2],
    [k/2,   4]])
    """
    name = None if parameter is None else read_name(parameter, "parameter")
    return _family(read_form(form, [name] if name else [], variables), name)


def matrix_from_form(
    form: Any, *, parameters: Any = None, variables: Any = None, assume: Any = (), for_all: Any = ()
) -> SymbolicMatrix:
    """As ``family_from_form``, with any number of parameters."""
    named = declared_names(parameters, "parameters")
    read = read_form(form, [*(named or ()), *orbit_names(for_all)], variables)
    return _symbolic_matrix(read, named, assume, for_all)


def problem_from_form(
    form: Any, *, parameter: Any = None, variables: Any = None, parameters: Any = None, **restrictions: Any
) -> ParametralMatrix | SymbolicMatrix:
    """The class that fits a file's form, with a note on its rows. The restrictions are assume and for_all."""
    name = None if parameter is None else read_name(parameter, "parameter")
    named = declared_names(parameters, "parameters") or ((name,) if name else None)
    read = read_form(form, [*(named or ()), *orbit_names(restrictions.get("for_all", ()))], variables)
    matrix: ParametralMatrix | SymbolicMatrix
    if restrictions or parameters is not None or (len(read.parameters) > 1 and not name):
        matrix, ending = _symbolic_matrix(read, named, **restrictions), ""
    else:
        matrix = _family(read, name)
        ending = f"; the parameter is {matrix.parameter}" if matrix.degree else ""
    scope = "all real fields, whose squares are nonnegative" if read.is_potential else "nonnegative variables"
    rows = ", ".join(read.labels)
    note(f"the rows of the form's matrix stand for {rows}{ending}; the result holds for {scope}")
    return matrix


def _family(form: Form, declared: str | None) -> ParametralMatrix:
    parameters = sorted({*form.parameters, *filter(None, [declared])})
    if len(parameters) > 1:
        raise InputError(
            f"{WHERE} has the parameters {short_list(parameters)}, but this question takes at most one "
            f"parameter; ask conditions of it"
        )
    name = parameters[0] if parameters else "h"
    if name != declared and form.names.get(name, name) is None and not can_be_parameter(name):
        raise InputError(f"{WHERE}: if {excerpt(name)} is the parameter, declare it as such")
    order = len(form.fields)
    powers = 1 + max((len(monomial) for entry in form.entries.values() for monomial in entry), default=0)
    within(powers * order**2, 2 * MAX_ENTRIES, "the number of coefficients", WHERE)
    coefficients = [[[mpq(0)] * order for _ in range(order)] for _ in range(powers)]
    for (i, j), entry in form.entries.items():
        for monomial, value in entry.items():
            rows = coefficients[len(monomial)]
            rows[i][j] = rows[j][i] = ratio(value)
    return _as_written(ParametralMatrix.from_coefficients(coefficients, name), form)


def _symbolic_matrix(form: Form, parameters: Any, assume: Any = (), for_all: Any = ()) -> SymbolicMatrix:
    indices = range(len(form.fields))
    rows = [[form.entries.get((min(i, j), max(i, j)), {}) for j in indices] for i in indices]
    symbols = {name: symbol for name, symbol in form.names.items() if name in form.parameters}
    matrix = SymbolicMatrix(rows, parameters=parameters, assume=assume, for_all=for_all, symbols=symbols)
    return _as_written(matrix, form)


def _as_written(matrix: Matrix, form: Form) -> Matrix:
    for text in form.notes:
        note(text)
    return remember(
        matrix, formula=form.formula, labels=form.labels, squares=form.is_potential, decimals=form.decimals
    )


def read_form(form: Any, parameters: Sequence[str], variables: Any) -> Form:
    """``parameters`` are names that are known to be no variables. There may be more."""
    declared = declared_names(variables)
    if isinstance(form, sympy.MatrixBase | sympy.MatrixExpr) and form.shape == (1, 1):
        form = form[0, 0]
    with expansion_budget():
        if not isinstance(form, str):
            return _read(form, parameters, declared, [])
        with collected_notes() as notes:
            text, arguments = plain_formula(form, declared or ())
        return _read_text(text, parameters, declared, arguments, notes, latex=is_latex(form))


def _read_text(
    text: str,
    parameters: Sequence[str],
    declared: tuple[str, ...] | None,
    arguments: list[str],
    earlier_notes: list[str],
    *,
    latex: bool,
) -> Form:
    """The kx of kx^2 is one name if that gives a form in which nothing is missing, and else a product."""

    def attempt(eager: bool) -> tuple[Form, Vocabulary]:
        with collected_notes() as notes:
            vocabulary = Vocabulary([text, *arguments], [*parameters, *(declared or ())], eager=eager)
            listed = [vocabulary.explicit(name) for name in arguments]
            form = _read(vocabulary.explicit(text), parameters, declared, listed)
        form.notes[:0] = [*earlier_notes, *notes]
        return form, vocabulary

    try:
        form, vocabulary = attempt(eager=False)
    except InputError:
        with suppress(InputError):
            return attempt(eager=True)[0]
        raise
    doubts = {word: doubt for word, doubt in vocabulary.doubts().items() if word in form.fields}
    lacks_a_square = any((i, i) not in form.entries for i in range(len(form.fields)))
    has_stars = re.search(r"[^\W\d][\w^]*+\s*+\*\s*+[^\W\d]", text)
    if latex or (doubts and lacks_a_square and not has_stars):
        with suppress(InputError):
            return attempt(eager=True)[0]
    form.notes.extend(doubts.values())
    return form


def _read(
    formula: Any, parameters: Sequence[str], declared: tuple[str, ...] | None, listed: list[str]
) -> Form:
    """``listed`` are the H and S of "V(H, S) = ..."."""
    names: Names = {}
    reader = Reader()
    terms, moduli = _with_bare_fields(read_formula(formula, WHERE, reader, names))
    found = {_bare(name) for name in names}
    refuse_constants(
        {name for name, symbol in names.items() if symbol is None} - {*parameters, *(declared or ())}
    )
    if both := {*moduli, *(declared or ())}.intersection(parameters):
        raise InputError(f"{WHERE}: {excerpt(min(both))} cannot be both the parameter and a variable")
    if declared is None and listed and found.issuperset(listed):
        listed = [name for name in dict.fromkeys(listed) if name not in parameters]
        declared = tuple(listed) if misfit(quartic_part(terms, listed), listed) is None else None
    if declared is None:
        chosen = choose_fields(terms, found.difference(parameters), moduli, has_parameter=bool(parameters))
        fields = ordered_names(chosen, None)
    else:
        fields = ordered_names(moduli, declared)
    if not fields:
        raise InputError(f"{WHERE} has no variable")
    within(len(fields), MAX_ORDER, "the number of variables", WHERE)
    position = {field: i for i, field in enumerate(fields)}
    kept = quartic_part(terms, position)
    if (term := misfit(kept, position)) is not None:
        raise not_a_form(term)
    is_potential = any(len(part_in(monomial, position)) == 4 for monomial in kept)
    labels = tuple((f"|{field}|" if field in moduli else field) + "^2" * is_potential for field in fields)
    used = ordered_names({name for monomial in kept for name in monomial}.difference(fields), None)
    notes = [_dropped(terms, kept, position)] if len(kept) < len(terms) else []
    if declared is None and (len(used) > 1 or notes) and set(used).difference(parameters):
        notes.append(f"took {short_list(fields)} for the variables, and {short_list(used)} for parameters")
    text = written_text(formula) if len(kept) == len(terms) else None
    return Form(
        _entries(kept, position), fields, labels, is_potential, used, names, text, reader.decimals, notes
    )


def _entries(terms: Terms, position: dict[str, int]) -> dict[tuple[int, int], Terms]:
    entries: dict[tuple[int, int], Terms] = {}
    for monomial, value in terms.items():
        part = part_in(monomial, position)
        i, j = sorted((position[part[0]], position[part[-1]]))
        coefficient = tuple(name for name in monomial if name not in position)
        entries.setdefault((i, j), {})[coefficient] = value if i == j else ratio(value, 2)
    return entries


def _dropped(terms: Terms, kept: Terms, fields: Collection[str]) -> str:
    dropped = [monomial for monomial in terms if monomial not in kept]
    shown = [monomial_text(monomial) if monomial else "the constant" for monomial in dropped]
    constants = ordered_names({name for monomial in dropped for name in monomial}.difference(fields), None)
    taking = f", taking {short_list(constants)} as constant" if constants else ""
    return (
        f"dropped the terms of lower degree ({short_list(shown)}){taking}: the quartic part decides whether "
        f"the potential is bounded below, except where it has a zero"
    )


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
                raise not_a_form(monomial)
            (moduli if conjugates or name != field else plain).add(field)
        add_term(renamed, tuple(sorted(map(_bare, monomial))), value, WHERE)
    if mixed := moduli & plain:
        raise InputError(f"{WHERE}: {excerpt(min(mixed))} occurs both as itself and by its modulus")
    return renamed, moduli
