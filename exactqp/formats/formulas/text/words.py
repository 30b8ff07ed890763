"""How names are spelled: Greek letters, subscripts, and the letters that a word is made of."""

import re
import unicodedata

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi"
_SPELLED = [*_LOWER.split(), "psi", "omega"]
# Unicode spells lambda without its b.
GREEK = {name: unicodedata.lookup(f"GREEK SMALL LETTER {name.replace('mbd', 'md')}") for name in _SPELLED}
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items()}

SUBSCRIPT_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
LETTER = r"[^\W\d_₀-₉]"
WORD = r"[^\W\d]\w*+"
NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
RELATION = r"<=|>=|==?|!=|<|>"
TERM_END = rf"{RELATION}|∈|,|(?<![0-9.][eE])(?<![*/^])[+-]"

_SYMBOL = re.compile(
    rf"(?:{'|'.join(sorted(GREEK, key=len, reverse=True))}|{LETTER})"
    rf"(?:_?[0-9₀-₉]++(?:_[0-9]++)*+|_{LETTER}\w*+)?"
)
_STEM = re.compile(rf"({LETTER}++)(?:_?([0-9₀-₉]++(?:_[0-9]++)*+)|_(\w++)|\[([0-9, ]++)\])")


def symbols_in(word: str) -> list[str]:
    """The letters of a word, each with its subscript.

    >>> symbols_in("kx_1y2"), symbols_in("lambda_HS")
    (['k', 'x_1', 'y2'], ['lambda_HS'])
    """
    symbols = _SYMBOL.findall(word)
    return symbols if "".join(symbols) == word else [word]


def stem_and_index(name: str) -> tuple[str, str]:
    """
    >>> stem_and_index("x12"), stem_and_index("x_i"), stem_and_index("x[0]"), stem_and_index("x")
    (('x', '12'), ('x', 'i'), ('x', '0'), ('x', ''))
    """
    found = _STEM.fullmatch(name)
    if not found:
        return name, ""
    return found[1], (found[2] or found[3] or found[4]).translate(SUBSCRIPT_DIGITS)


def identity(name: str) -> str:
    """The same text for all spellings of one name.

    >>> {identity(name) for name in ("lambda1", "lambda_1", "λ₁")}
    {'λ1'}
    """
    stem, index = stem_and_index(name)
    if name.endswith("]"):
        return name
    joint = "_" if index[:1].isalpha() else ""
    return GREEK.get(stem, stem) + joint + "_".join(GREEK.get(part, part) for part in index.split("_"))


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """Pieces and separators in turn, as ``re.split`` gives them for a pattern with one group.

    >>> split_outside_brackets("f(a, b), c", ",")
    ['f(a, b)', ',', ' c']
    """
    pieces, depth, start = [], 0, 0
    for found in re.finditer(rf"(?P<opens>[(\[{{])|(?P<closes>[)\]}}])|{separator}", text):
        if found["opens"] or found["closes"]:
            depth += 1 if found["opens"] else -1
        elif depth <= 0:
            pieces += [text[start : found.start()], found[0]]
            start = found.end()
    return [*pieces, text[start:]]
