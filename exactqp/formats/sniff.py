"""Which reader a file goes to."""

import re
from pathlib import PurePath

from exactqp.formats.formulas.pasted import is_pasted

_SUFFIXES = {
    ".json": "json",
    ".toml": "toml",
    **dict.fromkeys((".lp", ".rlp"), "lp"),
    **dict.fromkeys((".mps", ".qps", ".rew"), "mps"),
    **dict.fromkeys((".csv", ".tsv", ".mtx", ".m", ".wl", ".py"), "matrix"),
}
_EQUALS = r"[^\S\n]*+="
_BEGINNINGS = {
    "json": r'\s*+\{\s*+(?:"[^"]*+"\s*+:|\}\s*+\Z)',
    # A table's title may begin with Max too, so the short words need a later keyword.
    "lp": rf"(?i)(?:\s++|\\[^\n]*+)*+(?:min|max)(?:imi[sz]e\b(?!{_EQUALS})"
    r"|(?:imum)?[\s:\\].*?(?<=\s)(?:subject\s++to|s\.?t\.?|bounds|end)(?!\S))",
    "mps": r"(?i)(?:\s++|\*[^\n]*+)*+(?:NAME[^\n]*+\s++(?:\s++|\*[^\n]*+)*+)?"
    r"(?:ROWS\s++(?:[NLGE]\s|\*)|OBJSENSE|OBJNAME)",
    # MATLAB and Python assign too, but only one matrix.
    "toml": rf"(?:\s++|#[^\n]*+)*+(?:(?i:minimize|maximize|form|subject_to|title|description){_EQUALS}"
    rf"|(?:[ABDGPQSUbghqu]|[lu]b|[a-z]{{4,}}){_EQUALS}.*?\n[^\S\n]*+\w++{_EQUALS}"
    rf"|(?:q|coefficients){_EQUALS})",
}


def format_by_suffix(name: str) -> str | None:
    return _SUFFIXES.get(PurePath(name.lower().removesuffix(".gz")).suffix)


def format_of(text: str, name: str) -> str:
    """The format by the name's suffix or else by the text's beginning: json, toml, lp, mps, text or matrix.

    >>> format_of("", "a.QPS.gz"), format_of("Maximize x End", "-"), format_of("{{1}}", "a.txt")
    ('mps', 'lp', 'matrix')
    """
    if known := format_by_suffix(name):
        return known
    kind = next((kind for kind, start in _BEGINNINGS.items() if re.match(start, text, re.DOTALL)), "matrix")
    if name.lower().removesuffix(".gz").endswith(".tex"):
        kind = "matrix"
    return "text" if kind in ("lp", "matrix") and is_pasted(text) else kind
