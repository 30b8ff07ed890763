"""How problems, results and traces show themselves in Jupyter."""

from typing import Any

_LONGEST_TEXT = 2_000


class Typeset:
    def _repr_latex_(self) -> str | None:
        from exactqp.display.typeset.results import notebook_latex  # which imports this class's heirs

        return notebook_latex(self)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """Jupyter stores plain text beside the formula, and repr fails on an integer of 4,300 digits."""
        try:
            text = repr(self)
        except ValueError:
            text = f"<{type(self).__name__} with very long numbers>"
        bundle = {"text/plain": text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + " ..."}
        return bundle | ({"text/latex": formula} if (formula := self._repr_latex_()) else {})
