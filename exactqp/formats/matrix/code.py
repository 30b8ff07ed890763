"""How MATLAB, Mathematica and Python spell an entry."""

import re

from exactqp.base.errors import InputError, excerpt
from exactqp.formats.matrix.entries import PLAIN

_CONSTRUCTOR = re.compile(
    r"(?<![\w.])(?:[a-z]++\.)?(?:(Fraction|Rational|mpq|QQ)|Decimal|Integer|Float|S|Symbol|sym|mpz|mpf"
    r"|int[0-9]*+(?=\(-?[0-9]++\))|float(?:32|64)?)\(([^(),]*+)(?:,([^(),]*+))?\)"
)
_QUOTED = re.compile(r"""\s*+(['"])([^'"]*+)\1\s*+""")
_PRECISION = re.compile(r"(?<=[0-9.])``?[0-9.]*+")
_RATIONAL = re.compile(r"\bRational\[([^][,]*+),([^][,]*+)\]")
_JUXTAPOSED = re.compile(r"(?<=[\w.)])\s++(?=[^\W\d]|\()|(?<=[^\W\d]|\))\s++(?=[0-9])")
_MODULE = re.compile(r"\b(?:np|numpy|math|sp|sym|sympy)\.(?=(?:sqrt|cbrt|cos|sin|tan|pi)\b)")
_CAPITALISED = re.compile(r"(?<![^\W\d])(?:(?:Sqrt|Cos|Sin|Tan|SQRT|COS|SIN|TAN)(?=[\[(])|Pi\b|PI\(\))")
_SUBSCRIPT = re.compile(r"\bSubscript\[ *+(\w++), *+(\w++) *+\]")


def plain_functions(text: str) -> str:
    """Roots and cosines of any system in the spelling of formulas.

    >>> plain_functions("Sqrt[2 + Cos[Pi/7]]"), plain_functions("np.sqrt(3)")
    ('sqrt(2 + cos(pi/7))', 'sqrt(3)')
    """
    text, count = _CAPITALISED.subn(lambda word: word[0].lower().removesuffix("()"), _MODULE.sub("", text))
    return text.replace("[", "(").replace("]", ")") if count else text


def spell_python(text: str) -> str:
    """
    >>> spell_python("-Fraction(1, 3)*h**2")
    '-((1)/(3))*h**2'
    """
    if PLAIN.fullmatch(text):
        return text
    text = re.sub(r"(?<=[0-9])_(?=[0-9])", "", _unquoted(text))
    return plain_functions(_CONSTRUCTOR.sub(_constructed, text))


def _constructed(call: re.Match[str]) -> str:
    if call[3] is None:
        return f"({_unquoted(call[2])})"
    return f"(({_unquoted(call[2])})/({_unquoted(call[3])}))" if call[1] else call[0]


def _unquoted(text: str) -> str:
    found = _QUOTED.fullmatch(text)
    return (found[2] if found else text).strip()


def spell_matlab(text: str) -> str:
    if PLAIN.fullmatch(text):
        return text
    if re.search(r"\^\s*+[+-]?(?:[\w.]++|\([^()]*+\))\s*+\.?\^", text):
        raise InputError(f"MATLAB reads the powers in {excerpt(text)} from the left; add brackets")
    text = re.sub(r"(?<=[0-9.])[dD](?=[+-]?[0-9])", "e", text)
    return spell_python(re.sub(r"\.(?=[*/^])", "", text))


def spell_mathematica(text: str) -> str:
    r"""
    >>> spell_mathematica(r"1.5`20.*^-3 \[Lambda]^2")
    '1.5e-3*lambda^2'
    """
    text = _PRECISION.sub("", text.replace("\\\n", "")).replace("*^", "e")
    text = re.sub(r"\\\[([A-Za-z]++)\]", lambda name: name[1].lower(), text)
    text = _RATIONAL.sub(r"((\1)/(\2))", _SUBSCRIPT.sub(r"\1_\2", text))
    return _JUXTAPOSED.sub("*", plain_functions(text))
