"""What the parts of a worked solution share: the document, the symbols, the pictures and the checks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from exactqp.certificates.check import check
from exactqp.display.typeset.names import as_symbols
from exactqp.display.typeset.results import step_letter
from exactqp.display.typeset.tree import Node, tex
from exactqp.display.typeset.values import LONGEST_INTEGER
from exactqp.model.results import Result
from exactqp.reports.document import Digits, Document, Image, Text, text
from exactqp.reports.plots.canvas import has_matplotlib

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TAKEN = frozenset("ABUVfv")  # letters that the text needs for something else


@dataclass
class Lesson(Document):
    pictures: bool = False
    description: str = ""
    notes: Sequence[str] = ()  # on how the input was read
    parameter: str = "h"
    h: Node = field(default_factory=lambda: tex("h"))
    _checks: list[Text] = field(default_factory=list)
    _apologised: bool = False

    @property
    def t(self) -> Node:
        return step_letter(self.h)

    def open_answer(self, result: Result) -> None:
        """Every report begins with its answer and its picture, and then calls ``open_problem``."""
        self.section("Answer")
        for caveat in result.notes:
            self.say("Note: @", caveat)

    def open_problem(self) -> None:
        self.section("The problem")
        for paragraph in self.description.split("\n\n"):
            if paragraph.strip():
                self.say("@", paragraph.strip())
        for note in self.notes:
            self.say("Note on the input: @", note)

    def name_parameter(self, name: str) -> None:
        if symbols := as_symbols([name], _TAKEN):
            self.parameter, self.h = name, symbols[0]
        else:
            self.say("Here $h$ stands for the parameter named @.", name)

    def picture(self, draw: Callable[[], Figure], caption: str) -> None:
        if self.pictures and has_matplotlib():
            from exactqp.reports.plots.figure import as_svg

            self.blocks.append(Image(as_svg(draw()), caption))
        elif self.pictures and not self._apologised:
            self.say(
                "(The pictures are left out: they need matplotlib, which the plot extra of exactqp installs.)"
            )
            self._apologised = True

    def tell_search(self) -> None:
        self.section("The method")
        self.say(
            "The problem is too large to go through its principal submatrices one by one, as their number "
            "doubles with each row or generator. The answer comes from the default search, which has no such "
            "steps to show, and is checked below."
        )

    def confirm(self, holds: bool, template: str, *values: object) -> None:
        """A line of the final check. No report may state what its own arithmetic denies."""
        if not holds:
            raise AssertionError(f"the final check failed: {template}")
        self._checks.append(text(template, *values))

    def final_check(self, result: Result, proved: str) -> None:
        check(result.certificate)
        self.section("Final check")
        if self._checks:
            self.say("Each line was computed afresh from the problem, in exact arithmetic.")
            self.table(["statement", "result"], [(line, "holds") for line in self._checks])
        self.say(
            f"The checker behind exactqp verify, which uses no solver, accepted a certificate that {proved}."
        )

    def in_full(self, numbers: Sequence[tuple[Node | str, str]]) -> None:
        """Formulas elide the middle of a very long number, but the answer has to be exact."""
        for name, digits in numbers:
            if len(digits) > LONGEST_INTEGER:
                self.say("In full, @ is", name)
                self.blocks.append(Digits(digits))
