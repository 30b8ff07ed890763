"""A user's names in formulas. Only letters and digits become mathematics; anything else stays text."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from exactqp.display.typeset.tree import Atom, Node, Script, digits, latex, tex

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
_WORDS = f"{_SMALL} phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"


def _greek_letter(word: str) -> str:
    case = "SMALL" if word.islower() else "CAPITAL"
    return unicodedata.lookup(f"GREEK {case} LETTER {word.upper().replace('LAMBDA', 'LAMDA')}")


GREEK = {_greek_letter(word): word for word in _WORDS.split()}
_LETTERS = {key: Atom("letter", sign, rf"\{word} ") for sign, word in GREEK.items() for key in (sign, word)}
_LONGEST_TEXT = 40
# MathJax expands no command inside \text, so these go between pieces of text.
_SPECIALS = {
    "\\": r"\backslash ", "{": r"\lbrace ", "}": r"\rbrace ", "$": r"\$", "%": r"\%", "#": r"\#", "&": r"\&",
    "_": r"\_", "^": r"{\wedge}", "~": r"{\sim}", "<": "{<}", ">": "{>}", "|": r"{\vert}",
}  # fmt: skip


def as_symbol(name: str) -> Node | None:
    """x, x12, x_12, lambda and price as a mathematician writes them; None for a name that is no symbol."""
    found = re.fullmatch(r"([A-Za-z]{1,12}|\w)(?:_?([0-9]{1,6})|_([A-Za-z0-9]{1,6}))?", name)
    if found is None:
        return None
    stem, index, label = found.groups()
    if stem in _LETTERS:
        base = _LETTERS[stem]
    elif stem.isascii() and stem.isalpha():
        base = Atom("letter", stem, stem) if len(stem) == 1 else Atom("word", stem, rf"\mathit{{{stem}}}")
    else:
        return None
    if label:
        return Script(base, Atom("word", label, rf"\mathit{{{label}}}"))
    return Script(base, digits(index)) if index else base


def as_text(text: str, longest: int = _LONGEST_TEXT) -> Atom:
    text = text if len(text) <= longest else text[: longest - 15] + "..." + text[-12:]
    pieces = re.findall(r"[\\{}$%#&_^~<>|]|[^\\{}$%#&_^~<>|]+", text)
    return Atom("text", text, "{" + "".join(_SPECIALS.get(x, rf"\text{{{x}}}") for x in pieces) + "}")


def as_name(name: str) -> Node:
    return as_symbol(name) or as_text(name)


def as_symbols(names: Sequence[str], taken: Collection[str] = ()) -> list[Node] | None:
    """None unless all are symbols that differ from each other and from the letters that are ``taken``."""
    symbols = [symbol for name in names if name not in taken and (symbol := as_symbol(name))]
    return symbols if len(set(map(latex, symbols))) == len(names) else None


def numbered(letter: str, count: int) -> list[Node]:
    return [tex(letter + "_@", i) for i in range(1, count + 1)]
