"""A matplotlib figure that needs no pyplot. Importing this module imports matplotlib."""

import io
import warnings

from matplotlib import rc_context
from matplotlib.figure import Figure


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain Figure only once pyplot has set up its backend."""
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=100)
        return stream.getvalue()


def as_svg(figure: Figure) -> bytes:
    """The same bytes on every run, with letters as outlines so that no font is needed."""
    stream = io.BytesIO()
    with rc_context({"svg.hashsalt": "exactqp", "svg.fonttype": "path"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return stream.getvalue()
