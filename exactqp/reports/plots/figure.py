"""A matplotlib figure that needs no pyplot. Importing this module imports matplotlib."""

import io
import re
import warnings

from matplotlib import rc_context
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text

_TYPESET_SUBSCRIPT = re.compile(r"\$_\{\\mathrm\{[A-Za-z0-9]+\}\}\$")


class NotebookFigure(Figure):
    def draw(self, renderer: RendererBase) -> None:
        """Labels are plain text, so that no name is taken for a formula. Only our own subscripts pass."""
        for label in self.findobj(Text):
            if _is_typeset(label.get_text()):
                label.set_parse_math(True)
        super().draw(renderer)

    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain Figure only once pyplot has set up its backend."""
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=100)
        return stream.getvalue()


def _is_typeset(label: str) -> bool:
    """Whether it has dollar signs, and all of them belong to subscripts that ``name_label`` made."""
    return "$" in label and "$" not in _TYPESET_SUBSCRIPT.sub("", label)


def as_svg(figure: Figure) -> bytes:
    """The same bytes on every run, with letters as outlines so that no font is needed."""
    stream = io.BytesIO()
    with rc_context({"svg.hashsalt": "exactqp", "svg.fonttype": "path"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return stream.getvalue()
