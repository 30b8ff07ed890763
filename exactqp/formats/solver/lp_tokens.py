"""The tokens and keywords of the LP format."""

import re

from exactqp.algebra.reading.expressions import plain_minus
from exactqp.base.errors import InputError, excerpt
from exactqp.formats.solver.common import SolverFile

_WORDS = {
    "minimize": "min minimize minimise minimum",
    "maximize": "max maximize maximise maximum",
    "constraints": "st st. s.t. s.t subject_to such_that lazy_constraints",
    "bounds": "bound bounds",
    "end": "end",
    # The other sections are refused under these names, unless they are empty.
    "integer variables": "gen general generals int integer integers",
    "binary (integer) variables": "bin binary binaries",
    "semi-continuous variables": "semi semis semi-continuous",
    "SOS sets": "sos sos1 sos2",
    "general constraints": "general_constraints general_constraint gencons g.c.",
    "piecewise-linear functions": "pwl pwlobj",
    "user cuts": "user_cuts",
    "scenarios": "scenario",
    "several objectives": "multi-objectives",
}
_SECTIONS = {word.replace("_", " "): section for section, words in _WORDS.items() for word in words.split()}
_RELATIONS = {"<": "<=", "=<": "<=", "\u2264": "<=", ">": ">=", "=>": ">=", "\u2265": ">=", "==": "="}

NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_LETTER = r"[^\s\\+\-*^<>=:\[\]\u2264\u2265]"
_NAME = rf"(?![0-9./,;]){_LETTER}++(?:\[[^\s\\\[\]*^]*+\]{_LETTER}*+){{0,9}}"  # Gurobi writes x[0,1]
_NO_NAME = rf"(?:[+-]?{NUMBER}|[+-](?i:inf|infinity)|[-+*/^<>\[\]]|\]?/2|\^2|->)(?!\S)"
_SPACED_NAME = rf"(?!{_NO_NAME})[^\s\\=]+?(?=(?:\^2)?(?!\S))"  # a whole word, but for SCIP's x^2


def _token_pattern(*, label: str, name: str, number: str) -> re.Pattern[str]:
    return re.compile(
        rf"""(?P<space>(?:\s++|\\[^\n]*+)*+)(?:
            (?P<phrase>(?i:subject\s++to|such\s++that|(?:lazy|general)[ \t]++constraints?|user[ \t]++cuts
                |semi-continuous|multi-objectives)\b)(?:[ \t]*+:|(?<=ints)[ ][123]$)?
          | (?P<label>{label})\s*+:(?!:)
          | (?P<number>{number})
          | (?P<name>{name})
          | (?P<relation>[<>][ \t]*+=|=[<>=]?|[<>\u2264\u2265])
          | (?P<sign>->|::|\S)
          | (?P<end>\Z)
        )""",
        re.VERBOSE | re.MULTILINE,
    )


_TOKEN = _token_pattern(label=rf"{_NAME}|(?<!\S)[\w.][\w.-]{{0,255}}+(?=:)", name=_NAME, number=NUMBER)
_SPACED_TOKEN = _token_pattern(
    label=r"(?<!\S)\S{1,255}?(?=:\s)|(?<=\n[ ])(?![-+\[])[^\n:<>=\\]{1,255}+(?=:[ ])",  # SCIP keeps blanks
    name=rf"(?<!\S){_SPACED_NAME}|(?i:inf|infinity)(?!\S)",
    number=rf"{NUMBER}(?!\S)",
)
_REST_IS_BLANK = re.compile(r"[^\S\n]*+(?:[\\\n]|\Z)")
_AFTER_A_VARIABLE = re.compile(r"[^\S\n]*+(?:[<>=*^\u2264\u2265]|(?i:free)[^\S\n]*+$)", re.MULTILINE)
_SIGN_FOLLOWS = re.compile(r"[^\S\n]*+[+-](?![-+=])")


class Tokens(SolverFile):
    """``kind`` and ``token`` describe the next token. Line breaks only help to tell keywords from names.

    With ``spaced``, only white space ends a name, so that NY-LA and 2x are names.
    """

    def __init__(self, text: str, name: str, *, spaced: bool) -> None:
        super().__init__(plain_minus(text), name)
        self.spaced = spaced
        self.kind = self.token = self._space = ""
        self._pattern = _SPACED_TOKEN if spaced else _TOKEN
        self._start = self._end = 0
        self.advance()

    def advance(self) -> str:
        passed = self.token
        self._start = self._end
        found = self._pattern.match(self.text, self._start)
        assert found and found.lastgroup  # the pattern takes any character, and the end
        self.kind, self._space, self._end = found.lastgroup, found["space"], found.end()
        self.token = found[self.kind]
        if self.kind == "relation":
            written = "".join(self.token.split())
            self.token = _RELATIONS.get(written, written)
        if self.kind != "end":
            self.position = found.start(self.kind)
        return passed

    def mark(self) -> int:
        """Where the white space before the token begins."""
        return self._start

    def go_to(self, mark: int) -> None:
        self._end = mark
        self.advance()

    def take(self, sign: str) -> bool:
        if self.kind == "sign" and self.token == sign:
            self.advance()
            return True
        return False

    def begins_line(self) -> bool:
        return "\n" in self._space

    def touches_previous(self) -> bool:
        return not self._space

    def ends_line(self) -> bool:
        return bool(_REST_IS_BLANK.match(self.text, self._end))

    def keyword(self) -> str | None:
        """The section that the token would name."""
        if self.kind == "end":
            return "end"
        if self.kind in ("name", "phrase", "label"):
            return _SECTIONS.get(" ".join(self.token.lower().split()))
        return None

    def section(self) -> str | None:
        """The section that begins here. Variables and rows may be named gen, st or end too."""
        keyword = self.keyword()
        if keyword and self.kind == "label":
            if self.ends_line() and not self.writer.name:
                raise self.error(
                    f"{excerpt(self.token + ':')} may be a section or a name; a section has no colon"
                )
            return None
        if keyword and self.kind == "name" and self._is_used_as_variable(keyword):
            return None
        return keyword

    def _is_used_as_variable(self, keyword: str) -> bool:
        if self.ends_line():
            return False
        is_indented = self.writer.indents and self._space.endswith(" ")
        if is_indented or self.token in self.program.variables:
            return True
        if _AFTER_A_VARIABLE.match(self.text, self._end):
            return True
        may_precede_sign = keyword in ("constraints", "bounds", "minimize", "maximize")  # as in st -x <= 1
        has_own_lines = bool(self.writer.name)
        return bool(_SIGN_FOLLOWS.match(self.text, self._end)) and (has_own_lines or not may_precede_sign)

    def unexpected(self, expected: str) -> InputError:
        if self.token == "->":
            return self.unsupported("indicator constraints")
        if self.token == "::":
            return self.unsupported("SOS sets")
        if self.token.endswith(";"):
            return self.error(
                "found ';', which belongs to the format of lp_solve; the CPLEX LP format is read"
            )
        found = "the end of the file" if self.kind == "end" else excerpt(self.token)
        hint = "; decimals are written with a point" if self.token == "," else ""
        return self.error(f"expected {expected}, found {found}{hint}")
