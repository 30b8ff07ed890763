"""The lines of an MPS file: sections, comments, and fields in each layout."""

import re
from collections.abc import Iterator
from enum import Enum, auto

from exactqp.algebra.reading.expressions import plain_minus
from exactqp.base.errors import InputError, excerpt
from exactqp.formats.solver.common import SolverFile

_WITH_ARGUMENT = ("OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_READ = ("OBJSENSE", "OBJNAME", "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_READ_QUADRATIC = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX")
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
_SECTIONS = {"NAME", "ENDATA", *_READ, *_READ_QUADRATIC, *_REFUSED}
_DATA_HEADING = re.compile(rf"^(?:{'|'.join((*_READ, *_READ_QUADRATIC))})\b", re.MULTILINE)
_MOST_FIELDS = 5
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})(?: .*)?")
_FIXED_COMMENT = re.compile(r"\A(.{14}|.{39})\$.*")
_WIDE_GAP = re.compile(r"(?<=\A ..) | {2,}")  # the kind of a row or a bound has only one space after it
_LINE = re.compile(r".+")


class Layout(Enum):
    FREE = auto()
    FIXED = auto()  # each field has its columns, so that names may hold spaces
    WIDE = auto()  # two spaces or more set off each field, as CPLEX and SCIP write names with spaces


class Lines(SolverFile):
    def __init__(self, text: str, name: str, layout: Layout) -> None:
        super().__init__(plain_minus(text), name)
        self._layout = layout
        self.section = self.argument = ""
        self.kinds: dict[str, str] = {}  # of the rows: N, L, G or E

    def records(self) -> Iterator[list[str]]:
        """The fields of each line of data, with ``section`` and its ``argument`` kept up to date."""
        in_free_data = False
        for found in _LINE.finditer(self.text):
            self.position, line = found.start(), found[0]
            words = line.split(maxsplit=_MOST_FIELDS + 1)
            if not words or line[0] == "*" or words[0] == "*":
                continue
            if in_free_data and line[0] == " " and 3 <= len(words) <= _MOST_FIELDS and "$" not in line:
                yield words  # nearly every line of a large file
            elif self.section == "ENDATA":
                self._skip_rest(line)
                return
            elif self._is_heading(line, words):
                self.section, self.argument = words[0].upper(), line.strip()[len(words[0]) :].strip()
                in_free_data = self._layout is Layout.FREE and self.section in (*_READ, *_READ_QUADRATIC)
                if self.argument and self.section in ("OBJSENSE", "OBJNAME"):
                    yield [self.argument]
            elif self.section in _REFUSED:
                raise self.unsupported(_REFUSED[self.section], self.argument)
            elif self.section.startswith("OBJ"):
                yield words
            elif self.section in ("", "NAME") or len(words) == 1:
                raise self.malformed("a section such as ROWS, COLUMNS, RHS, BOUNDS or QUADOBJ", words)
            else:
                yield self._fields(line, words)
        if self.section != "ENDATA":
            raise self.error("the file stops without ENDATA, so it may be incomplete")

    def _skip_rest(self, line: str) -> None:
        if heading := _DATA_HEADING.search(self.text, self.position):
            self.position = heading.start()
            raise self.error(f"found {heading[0]} after ENDATA; remove that ENDATA, or what follows it")
        self.note("rest", f"skipped the text after ENDATA, from {excerpt(line.strip())} on")

    def _is_heading(self, line: str, words: list[str]) -> bool:
        """A set may be named RHS, and free files do not always indent their data."""
        keyword = words[0].upper()
        if keyword == "NAME":
            return self.section in ("", "OBJSENSE")
        if keyword not in _SECTIONS or (self.section == "OBJNAME" and line[0].isspace()):
            return False
        if keyword in _WITH_ARGUMENT:
            return len(words) <= 2 or not line[0].isspace()
        if len(words) == 1:
            return True
        may_have_more = keyword in ("ENDATA", "LAZYCONS") or words[1] in ("$", "*")  # Gurobi has LAZYCONS 2
        return may_have_more and not line[0].isspace()

    def _fields(self, line: str, words: list[str]) -> list[str]:
        if self._layout is Layout.FREE:
            return self._free_fields(line, words)
        if self._layout is Layout.FIXED:
            fields = _fixed_fields(line)
            self.note("layout", "read as fixed MPS, in which names may hold spaces")
        else:
            fields = [field.strip() for field in _WIDE_GAP.split(line, _MOST_FIELDS + 2) if field.strip()]
            self.note("layout", "read with two spaces or more between the fields, so names may hold one")
        if not fields:
            raise self.malformed("fields in the columns of fixed MPS", words)
        return fields

    def _free_fields(self, line: str, words: list[str]) -> list[str]:
        for index, word in enumerate(words):
            # A $ starts a comment, but names may begin with it too.
            is_name = index < 2 or word in self.kinds or word in self.program.variables
            if index and word[0] == "$" and (word == "$" or not is_name):
                return words[:index]
        is_full = len(words) > _MOST_FIELDS and self.section in ("COLUMNS", "RHS", "RANGES")
        if is_full and self._is_remark(line, words[_MOST_FIELDS]):
            self.note("trailing", f"skipped {excerpt(words[_MOST_FIELDS])}, after the last field of the line")
            return words[:_MOST_FIELDS]
        return words

    def _is_remark(self, line: str, surplus: str) -> bool:
        """A surplus word may also begin a third entry, or come from a name with a space."""
        return surplus not in self.kinds and not any(" " in field for field in _fixed_fields(line))

    def malformed(self, expected: str, fields: list[str]) -> InputError:
        return self.error(f"expected {expected}, found {excerpt(' '.join(fields), 60)}")


def _fixed_fields(line: str) -> list[str]:
    """No fields if the line does not keep to the columns."""
    found = _FIXED.fullmatch(_FIXED_COMMENT.sub(r"\1", line).ljust(61))
    return [field.strip() for field in found.groups() if not field.isspace()] if found else []
