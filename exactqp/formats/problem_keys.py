"""The keys of a JSON or TOML problem file, and the problem that each set of them describes."""

import difflib
import unicodedata
from collections.abc import Callable
from typing import Any

from exactqp.base.errors import InputError, excerpt
from exactqp.formats.formulas.forms import labelled_family
from exactqp.formats.formulas.programs import program_from_formulas
from exactqp.model.constraint_program import ConstraintProgram
from exactqp.model.generator_program import GeneratorProgram
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.value import Problem

_PROGRAM = ("constant", "sense", "variables")
# Each kind of problem: the keys that announce it, and the others that it may have.
_KINDS = {
    "formulas": (("minimize", "maximize"), ("subject_to", "variables")),
    "form": (("form",), ("parameter", "variables")),
    "generators": (("D",), ("g", "S", "Q", "vertices", "rays", *_PROGRAM)),
    "constraints": (("P", "q"), ("G", "h", "A", "b", "lb", "ub", "inequalities", "equations", *_PROGRAM)),
    "coefficients": (("coefficients",), ("parameter",)),
    "pencil": (("A",), ("u", "U", "B", "parameter")),
}
_CAPTIONS = ("title", "description")
_KEYS = [*dict.fromkeys(key for groups in _KINDS.values() for group in groups for key in group), *_CAPTIONS]
_MEANT = {"constraints": "subject_to", "st": "subject_to", "s.t.": "subject_to", "matrix": "A"}
_MEANT |= {"min": "minimize", "max": "maximize", "objective": "minimize", "name": "title"}
_MATRICES = ("D", "S", "Q", "vertices", "rays", "P", "G", "A", "U", "B")
_VECTORS = ("g", "q", "h", "b", "lb", "ub", "u")

# Given a key's value, the key, and whether it is a symmetric matrix: the value for the problem's class.
Resolver = Callable[[Any, str, bool], Any]


def caption(data: dict[str, Any], key: str) -> str | None:
    text = data.get(key)
    if text is None:
        return None
    if not isinstance(text, str):
        raise InputError(f"{key}: expected text, found {excerpt(text)}")
    if any(unicodedata.category(c) in ("Cc", "Cs") for c in set(text) - set("\n\r\t")):
        raise InputError(f"{key}: the text holds a control character")
    return text.strip()


def problem_from_keys(data: dict[str, Any], resolve: Resolver, notes: list[str]) -> Problem:
    kind = _kind(data)
    given = {key: value for key, value in data.items() if key not in _CAPTIONS and value is not None}
    for key in ("variables", "inequalities", "equations"):
        if not isinstance(given.get(key, []), list):
            raise InputError(f"{key}: expected a list of names, found {excerpt(given[key])}")
    for key in (*_MATRICES, *_VECTORS):
        if key in given:
            symmetric = key in ("D", "P", "B") or (key, kind) == ("A", "pencil")
            given[key] = resolve(given[key], key, symmetric)
    if kind == "formulas":
        if "minimize" in given and "maximize" in given:
            raise InputError("give minimize or maximize, not both")
        return program_from_formulas(
            given.get("minimize", given.get("maximize")),
            given.get("subject_to"),
            maximize="maximize" in given,
            variables=given.get("variables"),
        )
    if kind == "form":
        family, labels = labelled_family(given["form"], given.get("parameter"), given.get("variables"))
        parameter = f"; the parameter is {family.parameter}" if family.degree else ""
        notes.append(f"the rows of the form's matrix stand for {', '.join(labels)}{parameter}")
        return family
    if kind == "coefficients":
        if isinstance(matrices := given["coefficients"], list):
            given["coefficients"] = [
                resolve(m, f"coefficient {k}", True) for k, m in enumerate(matrices[:1000])
            ]
        return ParametralMatrix.from_coefficients(**given)
    if kind == "pencil":
        return ParametralMatrix(**given)
    sense = given.pop("sense", "minimize")
    if sense not in ("minimize", "maximize"):
        raise InputError(f"sense: expected 'minimize' or 'maximize', found {excerpt(sense)}")
    if kind == "generators":
        return GeneratorProgram(**given, maximize=sense == "maximize")
    return ConstraintProgram(given.pop("P", None), **given, maximize=sense == "maximize")


def _kind(data: dict[str, Any]) -> str:
    if {"claim", "proof"} <= data.keys() or "checkpoint" in data:
        raise InputError(
            f"this is a {'certificate' if 'claim' in data else 'checkpoint'}, not a problem file"
        )
    for kind, (leading, others) in _KINDS.items():
        if found := [key for key in leading if data.get(key) is not None]:
            allowed = [*leading, *others, *_CAPTIONS]
            for key in data:
                if key not in allowed:
                    raise _misplaced(key, found[0], allowed, data)
            return kind
    for key in data:
        if key not in _KEYS:
            raise _misplaced(key, "", _KEYS, data)
    raise InputError("no problem is given: expected one of the keys A, D, P, q, minimize, maximize or form")


def _misplaced(key: str, leader: str, allowed: list[str], data: dict[str, Any]) -> InputError:
    what = (
        f"the key {excerpt(key)} does not go with {leader}" if key in _KEYS else f"unknown key {excerpt(key)}"
    )
    typed = key[:40].strip().lower()
    # Among keys that differ only in case, the first wins.
    spellings = {other.lower(): other for other in reversed(allowed) if other not in data}
    spellings |= {word: other for word, other in _MEANT.items() if other in allowed and other not in data}
    if close := difflib.get_close_matches(typed, spellings, n=1):
        return InputError(f"{what}; did you mean '{spellings[close[0]]}'?")
    return InputError(f"{what}; the keys are {', '.join(allowed)}")
