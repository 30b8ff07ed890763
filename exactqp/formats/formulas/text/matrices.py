"""Matrix notation, as in x'Qx/2 + c'x with Ax <= b, multiplied out where the text gives the matrices."""

import re
from typing import TypeAlias

from exactqp.base.errors import InputError, excerpt
from exactqp.base.limits import spend_terms
from exactqp.formats.formulas.text.words import GREEK, NUMBER, split_outside_brackets

Array: TypeAlias = list[list[str]]

_TRANSPOSED = r"(?:\^T|\^\(T\)|')"
# [[1, 2], [3, 4]] or [1 2; 3 4]
_MATRIX = r"\[\s*+\[[^\[\]]*+\](?:[\s,]*+\[[^\[\]]*+\])*+\s*+\]|\[[^\[\];]*+;[^\[\]]*+\]"
_ENTRY = rf"[+-]?{NUMBER}(?:/[0-9]++)?"
# (1, 2) or [1 2]
_VECTOR = (
    r"\((?:[^(),]|\([^()]*+\))*+,(?:[^()]|\([^()]*+\))*+\)"
    rf"|\[[^\[\],]*+,[^\[\]]*+\]|\[ *+{_ENTRY}(?: ++{_ENTRY})++ *+\]"
)
_SYMBOL = rf"(?:{'|'.join([*GREEK, *GREEK.values()])}|[A-Za-z])(?:_?(?:[0-9]|eq)(?![0-9]))?"
_DEFINITION = re.compile(
    rf"(?<![\w^])(?P<name>{_SYMBOL})\s*+=\s*+"
    rf"(?P<array>{_MATRIX}|{_VECTOR}|\[{_ENTRY}\])(?P<turned>{_TRANSPOSED})?"
)
# What may stand before a definition, which tells it from the end of a constraint
_CONTEXT = re.compile(r"(?:\A|[\n,;:\t]|\b(?:where|with|and|[Ll]et|for))[^\S\n]*+\Z")
_SUBSCRIPTED = re.compile(r"(?<![^\W\d])([^\W\d_]++)[_0-9]\w*+")
_SQUARED_NORM = re.compile(r"\|\|([^|]{1,2000}+)\|\|(?:_?2)?\^2(?![0-9.])")
_INNER_PRODUCT = re.compile(r"⟨([^⟨⟩,]++),([^⟨⟩,]++)⟩")
_APOSTROPHE = r"(?<![A-Za-z]{2})(?<=[\w)\]])' ?[A-Za-z(\[](?![a-w])"  # but not that of "it's"
# A wide space may part two constraints, and so may the sign in "Ax <= b -x <= 0".
_TIMES = r"(?:\s*+(?=\[\[)| *+\* *+| ?)"
_JOINING_SIGN = r"(?:[ \t]*+[+-][ \t]++|[+-])"
_SIGN = r"[ \t]*+[+-][ \t]*+"
_MULTIPLE = rf"(?:{NUMBER}[ *]*+(?!{_TRANSPOSED}))?"  # the 2 of 2x, but not the 1 of 1'x
_FIRST_MULTIPLE = rf"-[ \t]*+{_MULTIPLE}|(?<![\w.]){NUMBER}\*?"  # the 2 of "2. Ax <= b" is a label


def has_matrices(text: str) -> bool:
    signs = rf"[\w)\]]\^T|{_APOSTROPHE}|{_MATRIX}|{_SQUARED_NORM.pattern}|{_INNER_PRODUCT.pattern}"
    return bool(re.search(signs, text))


def multiplied_out(text: str) -> str:
    """The text without the definitions of its arrays. A vector becomes a tuple.

    >>> multiplied_out("c'x, Ax <= b, c = (3, 4), A = [1 0; 1 2], b = (5, 6)").rstrip(", ")
    '((3*x_1 + 4*x_2)), ((x_1), (x_1 + 2*x_2)) <= (5, 6)'
    """
    arrays: dict[str, Array] = {}
    defined = {found["name"] for found in _DEFINITION.finditer(text)}
    subscripted = {found[1] for found in _SUBSCRIPTED.finditer(text) if found[0] not in defined}

    def define(found: re.Match[str]) -> str:
        if not _CONTEXT.search(text[max(found.start() - 12, 0) : found.start()]) or "..." in found["array"]:
            return found[0]
        if found["name"] in arrays:
            raise InputError(f"{excerpt(found['name'])} is defined twice")
        array = _array(found["array"])
        arrays[found["name"]] = _turned(array) if found["turned"] else array
        return _equations(found["name"], arrays[found["name"]]) if found["name"] in subscripted else ""

    text = _DEFINITION.sub(define, text)
    text = _SQUARED_NORM.sub(lambda found: _inner_product(found[1], found[1]), text)
    text = _INNER_PRODUCT.sub(lambda found: _inner_product(found[1], found[2]), text)
    transposed = re.findall(rf"(?<![A-Za-z])([A-Za-z]){_TRANSPOSED}", text)
    return _Algebra(arrays, {"x", *transposed} - {"e", *arrays}).written_out(text)


def _equations(name: str, array: Array) -> str:
    """Where the text speaks of a_i too, each entry must keep its value."""
    if re.fullmatch(rf"{name}_?1", array[0][0]):  # x = (x1, x2) only lists the components
        return ""
    if 1 in (len(array), len(array[0])):
        entries = [entry for row in array for entry in row]
        return ", ".join(f"{name}_{i} = {entry}" for i, entry in enumerate(entries, 1))
    if max(len(array), len(array[0])) > 9:
        raise InputError(f"the entries of so large a matrix as {name} cannot be named; use matrix products")
    return ", ".join(
        f"{name}_{i}{j} = {entry}" for i, row in enumerate(array, 1) for j, entry in enumerate(row, 1)
    )


def _inner_product(left: str, right: str) -> str:
    left, right = (side if len(side) == 1 else f"({side})" for side in (left.strip(), right.strip()))
    return f"({left}^T {right})"


class _Algebra:
    """Sums and products of given arrays and of ``unknowns``, which are vectors as long as they need to be."""

    def __init__(self, arrays: dict[str, Array], unknowns: set[str]) -> None:
        self._arrays, self._unknowns = arrays, unknowns
        self._sizes: dict[str, int] = {}
        names = "|".join(sorted({*arrays, *unknowns}, key=len, reverse=True))
        plain = rf"{_MATRIX}|[e1](?={_TRANSPOSED})|{names}"
        inner = _product_pattern(rf"{plain}|{_VECTOR}")
        bracket = rf"\( *+-?{_MULTIPLE}{inner}(?:{_SIGN}{_MULTIPLE}{inner})*+ *+\)"
        product = _product_pattern(rf"{plain}|{bracket}|(?<!\w)(?:{_VECTOR})(?={_TRANSPOSED})")
        product = rf"(?<![^\W\d])(?<![_{{]){product}(?![\w^])"
        self._sum = re.compile(rf"(?:{_FIRST_MULTIPLE})?{product}(?:{_JOINING_SIGN}{_MULTIPLE}{product})*")
        factor = rf"{plain}|{bracket}|{_VECTOR}"
        self._factor = re.compile(rf"({factor})({_TRANSPOSED})?")
        self._term = re.compile(rf"({_SIGN})?({_MULTIPLE})({_product_pattern(factor)})")

    def written_out(self, text: str) -> str:
        return self._sum.sub(self._written_sum, text)

    def _written_sum(self, found: re.Match[str]) -> str:
        """Numbers are replaced one by one, as a factor or a power beside the sum belongs to one term."""
        terms = [(term, self._product(term[3])) for term in self._term.finditer(found[0])]
        if any(column and len(column) > 1 for _, column in terms):
            return f"({', '.join(self._added(found[0], terms))})"
        return "".join(
            (term[1] or "") + term[2] + (f"({column[0]})" if column else _without_ones(term[3]))
            for term, column in terms
        )

    def _added(self, written: str, terms: list[tuple[re.Match[str], list[str] | None]]) -> list[str]:
        size = max(len(column or ()) for _, column in terms)
        columns = []
        for term, known in terms:
            column = known or self._components(term[3], size, written)
            if len(column) != size:
                raise InputError(f"the sizes of the terms in {excerpt(written)} do not fit")
            multiple = "-" * ("-" in (term[1] or "")) + (term[2].strip(" *") or "1")
            columns.append(column if multiple == "1" else [_term(multiple, entry) for entry in column])
        return [" + ".join(entries) for entries in zip(*columns)]

    def _components(self, name: str, size: int, written: str) -> list[str]:
        if name in ("e", "1"):
            return ["1"] * size
        if name not in self._unknowns:
            raise InputError(f"{excerpt(written)} is not read; write it out")
        if self._sizes.setdefault(name, size) != size:
            raise InputError(
                f"{name} has {self._sizes[name]} components, but {excerpt(written)} needs {size}"
            )
        return [f"{name}_{i}" for i in range(1, size + 1)]

    def _value(self, factor: str) -> Array | None:
        """It is None where no given array shows the size."""
        if re.fullmatch(rf"{_MATRIX}|{_VECTOR}", factor):
            return _array(factor)
        if not factor.startswith("("):
            return self._arrays.get(factor)
        terms = [(term, self._product(term[3])) for term in self._term.finditer(factor[1:-1])]
        return _turned([self._added(factor, terms)]) if any(column for _, column in terms) else None

    def _product(self, written: str) -> list[str] | None:
        """The components. A vector is a row where it comes first, and a column where it comes last."""
        factors = self._factor.findall(written)
        known = [self._value(name) for name, _ in factors]
        if not any(known):
            return None
        known = [value and (_turned(value) if mark else value) for value, (_, mark) in zip(known, factors)]
        shaped: list[Array] = []
        for k, ((name, _), array) in enumerate(zip(factors, known)):
            is_first = k == 0 and len(factors) > 1
            if array is None:
                neighbour = known[1] if is_first else known[k - 1]
                if neighbour is None or 0 < k < len(factors) - 1:
                    raise InputError(f"the product {excerpt(written)} is not read; write it out")
                rows, columns = len(neighbour), len(neighbour[0])
                if 1 in (rows, columns) and len(factors) == 2:
                    rows = columns = max(rows, columns)
                array = [self._components(name, rows if is_first else columns, written)]
            if k in (0, len(factors) - 1) and 1 in (len(array), len(array[0])):
                row = [entry for part in array for entry in part]
                array = [row] if is_first else _turned([row])
            shaped.append(array)
        result = shaped.pop()
        for left in reversed(shaped):
            result = _times(left, result, written)
        if len(result[0]) > 1:
            raise InputError(f"{excerpt(written)} is a matrix, where a number or a vector must stand")
        return [row[0] for row in result]


def _product_pattern(factor: str) -> str:
    return rf"(?>{factor}){_TRANSPOSED}?(?:{_TIMES}(?>{factor}){_TRANSPOSED}?)*"


def _without_ones(product: str) -> str:
    """The sum e'x has as many terms as the rest of the problem shows."""
    return re.sub(rf"(?<!\w)[e1]{_TRANSPOSED}{_TIMES}([A-Za-z])(?=\)|\Z)", r"(sum_{i} \1_i)", product)


def _array(written: str) -> Array:
    inner = written.strip()[1:-1].strip()
    rows = re.findall(r"\[([^\[\]]*+)\]", inner) if inner.startswith("[") else inner.split(";")
    array = [_entries(row.strip()) for row in rows if row.strip()]
    if not array or len(set(map(len, array))) != 1 or not all(map(all, array)):
        raise InputError(f"the rows of {excerpt(written)} must be complete, and equally long")
    return array


def _entries(row: str) -> list[str]:
    """Spaces part the entries only of a row of plain numbers."""
    if all(re.fullmatch(_ENTRY, entry) for entry in row.split()):
        return row.split()
    return [entry.strip() for entry in split_outside_brackets(row, ",")[::2]]


def _turned(array: Array) -> Array:
    return [list(column) for column in zip(*array)]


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
