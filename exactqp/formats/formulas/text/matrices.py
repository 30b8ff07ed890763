"""Matrix notation, as in x'Qx/2 + c'x with Ax <= b, multiplied out where the text gives the matrices."""

import re
from typing import TypeAlias

from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import spend_terms
from exactqp.formats.formulas.text.words import NUMBER, split_outside_brackets

Array: TypeAlias = list[list[str]]

_TRANSPOSED = r"(?:\^T|\^\(T\)|')"
# [[1, 2], [3, 4]] or [1 2; 3 4]
_MATRIX = r"\[\s*+\[[^\[\]]*+\](?:[\s,]*+\[[^\[\]]*+\])*+\s*+\]|\[[^\[\];]*+;[^\[\]]*+\]"
# (1, 2) or [1 2]
_VECTOR = r"\((?:[^(),]|\([^()]*+\))*+,(?:[^()]|\([^()]*+\))*+\)|\[[^\[\],]*+[, ][^\[\]]*+\]"
_SYMBOL = r"[A-Za-z](?:_?(?:[0-9]|eq)(?![0-9]))?"
_DEFINITION = re.compile(
    rf"(?<![\w^])(?P<name>{_SYMBOL})\s*+=\s*+(?P<array>{_MATRIX}|{_VECTOR})(?P<turned>{_TRANSPOSED})?"
)
# What may stand before a definition, which tells it from the end of a constraint
_CONTEXT = re.compile(r"(?:\A|[\n,;:\t]|\b(?:where|with|and|[Ll]et|for))[^\S\n]*+\Z")


def has_matrices(text: str) -> bool:
    return bool(re.search(rf"(?<![A-Za-z]{{2}})(?<=[\w)\]])(?:\^T|' ?[A-Za-z(\[](?![a-w]))|{_MATRIX}", text))


def multiplied_out(text: str) -> str:
    """The text without the definitions of its arrays. A product that is a vector becomes a tuple.

    >>> multiplied_out("c'x, Ax <= b, c = (3, 4), A = [1 0; 1 2], b = (5, 6)").rstrip(", ")
    '(3*x_1 + 4*x_2), ((x_1), (x_1 + 2*x_2)) <= (5, 6)'
    """
    arrays: dict[str, Array] = {}

    def define(found: re.Match[str]) -> str:
        if not _CONTEXT.search(text[max(found.start() - 12, 0) : found.start()]) or "..." in found["array"]:
            return found[0]
        if found["name"] in arrays:
            raise InputError(f"{excerpt(found['name'])} is defined twice")
        array = _array(found["array"])
        arrays[found["name"]] = _turned(array) if found["turned"] else array
        return ""

    text = _DEFINITION.sub(define, text)
    transposed = re.findall(rf"(?<![A-Za-z])([A-Za-z]){_TRANSPOSED}", text)
    vectors = {"x", *transposed} - {"e", *arrays}  # the unknowns
    names = "|".join(sorted({*arrays, *vectors}, key=len, reverse=True))
    factor = rf"(?:{_MATRIX}|(?<!\w)(?:{_VECTOR})(?={_TRANSPOSED})|[e1](?={_TRANSPOSED})|{names})"
    sizes: dict[str, int] = {}
    one = re.compile(rf"({factor})({_TRANSPOSED})?")
    times = r"(?:\s*+(?=\[\[)|[ \t*]*+)"
    run = rf"(?<![^\W\d])(?<![_{{]){factor}{_TRANSPOSED}?(?:{times}{factor}{_TRANSPOSED}?)*(?![\w^])"
    return re.sub(run, lambda found: _product(found[0], one.findall(found[0]), arrays, sizes), text)


def _array(written: str) -> Array:
    inner = written.strip()[1:-1].strip()
    rows = re.findall(r"\[([^\[\]]*+)\]", inner) if inner.startswith("[") else inner.split(";")
    array = [_entries(row.strip()) for row in rows if row.strip()]
    if not array or len(set(map(len, array))) != 1 or not all(map(all, array)):
        raise InputError(f"the rows of {excerpt(written)} must be complete, and equally long")
    return array


def _entries(row: str) -> list[str]:
    """Spaces part the entries only of a row of plain numbers."""
    if all(re.fullmatch(rf"[+-]?{NUMBER}(?:/[0-9]++)?", entry) for entry in row.split()):
        return row.split()
    return [entry.strip() for entry in split_outside_brackets(row, ",")[::2]]


def _turned(array: Array) -> Array:
    return [list(column) for column in zip(*array)]


def _product(
    written: str, factors: list[tuple[str, str]], arrays: dict[str, Array], sizes: dict[str, int]
) -> str:
    """A vector is a row where it comes first, and a column where it comes last."""
    known = [arrays.get(name) or (_array(name) if name[0] in "[(" else None) for name, _ in factors]
    if not any(known):
        if [name for name, _ in factors[:-1]] in (["e"], ["1"]):
            return f"(sum_{{i}} {factors[-1][0]}_i)"
        return written
    known = [array and (_turned(array) if turned else array) for array, (_, turned) in zip(known, factors)]
    shaped: list[Array] = []
    for k, ((name, _), array) in enumerate(zip(factors, known)):
        is_first = k == 0 and len(factors) > 1
        if array is None:
            neighbour = known[1] if is_first else known[k - 1]
            if neighbour is None or 0 < k < len(factors) - 1:
                raise InputError(f"the product {excerpt(written)} is not read; write it out")
            is_vector = 1 in (len(neighbour), len(neighbour[0])) and len(factors) == 2
            size = (
                max(len(neighbour), len(neighbour[0]))
                if is_vector
                else len(neighbour if is_first else neighbour[0])
            )
            if name not in "e1" and sizes.setdefault(name, size) != size:
                raise InputError(f"{name} has {sizes[name]} components, but {excerpt(written)} needs {size}")
            array = [["1" if name in "e1" else f"{name}_{i}" for i in range(1, size + 1)]]
        if k in (0, len(factors) - 1) and 1 in (len(array), len(array[0])):
            row = [entry for part in array for entry in part]
            array = [row] if is_first else _turned([row])
        shaped.append(array)
    result = shaped.pop()
    for left in reversed(shaped):
        result = _times(left, result, written)
    if len(result[0]) > 1:
        raise InputError(f"{excerpt(written)} is a matrix, where a number or a vector must stand")
    return result[0][0] if len(result) == 1 else f"({', '.join(row[0] for row in result)})"


def _times(left: Array, right: Array, written: str) -> Array:
    if len(left[0]) != len(right):
        raise InputError(f"the sizes of the factors in {excerpt(written)} do not fit")
    spend_terms(len(left) * sum(1 + len(entry) // 8 for row in right for entry in row), excerpt(written))

    def dot(row: list[str], column: list[str]) -> str:
        terms = [_term(a, b) for a, b in zip(row, column) if "0" not in (a, b)]
        return f"({' + '.join(terms) or 0})"

    columns = _turned(right)
    return [[dot(row, column) for column in columns] for row in left]


def _term(*entries: str) -> str:
    factors = [
        entry if re.fullmatch(r"[\w.]++", entry) else f"({entry})" for entry in entries if entry != "1"
    ]
    return "*".join(factors) or "1"
