"""The lines of an MPS file: sections, comments, and fields in free or fixed form."""

import re
from collections.abc import Iterator

from exactqp.base.errors import InputError, excerpt
from exactqp.formats.solver.common import SolverFile

_WITH_ARGUMENT = ("OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX")
_READ = ("OBJSENSE", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_READ_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION")
_REFUSED = {
    "CSECTION": "conic constraints",
    "SOS": "SOS sets",
    "SETS": "SOS sets",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear functions",
    "USERCUTS": "user cuts",
    "SCENARIOS": "scenarios",
}
_SECTIONS = {"NAME", "ENDATA", "QCMATRIX", *_READ, *_READ_QUADRATIC, *_REFUSED}
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_LINE = re.compile(r".+")


class Lines(SolverFile):
    def __init__(self, text: str, name: str, fixed: bool) -> None:
        super().__init__(text, name)
        self._fixed = fixed
        self.section = self.argument = ""

    def records(self) -> Iterator[list[str]]:
        """The fields of each line of data, with ``section`` and its ``argument`` kept up to date."""
        for found in _LINE.finditer(self.text):
            self.position, line = found.start(), found[0]
            words = line.split(maxsplit=8)
            if not words or line[0] == "*" or words[0] == "*":
                continue
            if self.section == "ENDATA":
                raise self.error(f"expected nothing after ENDATA, found {excerpt(line.strip())}")
            if self._is_header(line, words):
                self.section, self.argument = words[0].upper(), line.strip()[len(words[0]) :].strip()
                if self.argument and self.section in ("OBJSENSE", "OBJNAME"):
                    yield [self.argument]
            elif self.section == "QCMATRIX":
                raise self.quadratic_constraint(self.argument)
            elif self.section in _REFUSED:
                raise self.unsupported(_REFUSED[self.section], self.argument)
            elif self.section in ("", "NAME") or (len(words) == 1 and not self.section.startswith("OBJ")):
                raise self.malformed("a section such as ROWS, COLUMNS, RHS, BOUNDS or QUADOBJ", words)
            else:
                yield self._fields(line, words)
        if self.section != "ENDATA":
            raise self.error("the file stops without ENDATA, so it may be incomplete")

    def _is_header(self, line: str, words: list[str]) -> bool:
        """A set may be named RHS, and free files do not always indent their data."""
        keyword = words[0].upper()
        if keyword == "NAME":
            return self.section in ("", "OBJSENSE")
        if keyword not in _SECTIONS or (self.section == "OBJNAME" and line[0].isspace()):
            return False
        if keyword in _WITH_ARGUMENT or keyword == "CSECTION":
            return len(words) <= 2 or not line[0].isspace()
        return len(words) == 1

    def _fields(self, line: str, words: list[str]) -> list[str]:
        if self._fixed and not self.section.startswith("OBJ"):
            found = _FIXED.fullmatch(re.sub(r"\A(.{14}|.{39})\$.*", r"\1", line).ljust(61))
            if not found:
                raise self.malformed("fields in the columns of fixed MPS", words)
            if fields := [field.strip() for field in found.groups() if not field.isspace()]:
                self.note("fixed", "read as fixed MPS, in which names may hold spaces")
                return fields
        # A $ starts a comment, but names may begin with it too; a lone one cannot be a name.
        return words[: words.index("$", 1)] if "$" in words[1:] else words

    def malformed(self, expected: str, fields: list[str]) -> InputError:
        return self.error(f"expected {expected}, found {excerpt(' '.join(fields), 60)}")
