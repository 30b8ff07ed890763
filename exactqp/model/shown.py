"""The hooks by which values show themselves. What they show is attached from above, by the package."""

from collections.abc import Callable
from typing import Any, ClassVar, Protocol


class Display(Protocol):
    def plain_text(self, value: object) -> str: ...

    def latex(self, value: object) -> str | None: ...

    def notebook_bundle(self, value: object) -> dict[str, str]: ...


class Shown:
    """Base of problems, results and traces."""

    display: ClassVar[Callable[[], Display]]

    def __str__(self) -> str:
        return Shown.display().plain_text(self)

    def _repr_latex_(self) -> str | None:
        return Shown.display().latex(self)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return Shown.display().notebook_bundle(self)
