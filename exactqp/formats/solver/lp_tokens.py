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
_RELATIONS = {"=<": "<=", "\u2264": "<=", "=>": ">=", "\u2265": ">=", "==": "="}

_LETTER = r"[^\s\\+\-*^<>=:\[\]\u2264\u2265]"
_NAME = rf"(?![0-9./,;]){_LETTER}++(?:\[[^\s\\\[\]*^]*+\]{_LETTER}*+){{0,9}}"  # Gurobi writes x[0,1]
_TOKEN = re.compile(
    rf"""(?P<space>(?:\s++|\\[^\n]*+)*+)(?:
        (?P<phrase>(?i:subject\s++to|such\s++that|(?:lazy|general)[ \t]++constraints?|user[ \t]++cuts
            |semi-continuous|multi-objectives)\b)(?:[ \t]*+:)?
      | (?P<label>{_NAME}|(?<!\S)[\w.][\w.-]{{0,255}}+(?=:))\s*+:(?!:)
      | (?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)
      | (?P<name>{_NAME})
      | (?P<relation><=|>=|=[<>=]?|[<>\u2264\u2265])
      | (?P<sign>->|::|\S)
      | (?P<end>\Z)
    )""",
    re.VERBOSE,
)
_REST_IS_BLANK = re.compile(r"[^\S\n]*+(?:[\\\n]|\Z)")


class Tokens(SolverFile):
    """``kind`` and ``token`` describe the next token. Line breaks only help to tell keywords from names."""

    def __init__(self, text: str, name: str) -> None:
        super().__init__(plain_minus(text), name)
        self.kind = self.token = self._space = ""
        self._start = self._end = 0
        self.advance()

    def advance(self) -> str:
        passed = self.token
        self._start = self._end
        found = _TOKEN.match(self.text, self._start)
        assert found and found.lastgroup  # the pattern takes any character, and the end
        self.kind, self._space, self._end = found.lastgroup, found["space"], found.end()
        self.token = _RELATIONS.get(found[self.kind], found[self.kind])
        if self.kind != "end":
            self.position = found.start(self.kind)
        return passed

    def mark(self) -> int:
        return self._start

    def go_back(self, mark: int) -> None:
        self._end = mark
        self.advance()

    def take(self, sign: str) -> bool:
        if self.kind == "sign" and self.token == sign:
            self.advance()
            return True
        return False

    def begins_line(self) -> bool:
        return "\n" in self._space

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
        """The section that begins here. A label, or a variable with more on its line, begins none."""
        keyword = self.keyword()
        if self.kind == "label":
            if keyword and self.ends_line():
                raise self.error(
                    f"{excerpt(self.token + ':')} may be a section or a name; a section has no colon"
                )
            return None
        return None if self.token in self.program.variables and not self.ends_line() else keyword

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
