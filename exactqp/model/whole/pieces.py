"""Polyhedra of optimal or stationary points, as answers hold them."""

from dataclasses import dataclass
from typing import Any

import sympy

from exactqp.algebra.numbers import number_text
from exactqp.model.value import texts


@dataclass(frozen=True)
class Piece:
    """The hull of the vertices plus the cone of the rays. A line is two opposite rays."""

    vertices: tuple[sympy.ImmutableMatrix, ...]
    rays: tuple[sympy.ImmutableMatrix, ...]

    @property
    def is_point(self) -> bool:
        return len(self.vertices) == 1 and not self.rays

    def rays_and_lines(self) -> tuple[list[sympy.ImmutableMatrix], list[sympy.ImmutableMatrix]]:
        """The rays that have no opposite, and one direction for each line."""
        places = {tuple(ray): k for k, ray in enumerate(self.rays)}
        opposites = [places.get(tuple(-x for x in ray)) for ray in self.rays]
        lines = [ray for k, ray in enumerate(self.rays) if (other := opposites[k]) is not None and other < k]
        return [ray for ray, other in zip(self.rays, opposites) if other is None], lines

    def to_dict(self) -> dict[str, Any]:
        return {"vertices": list(map(texts, self.vertices)), "rays": list(map(texts, self.rays))}


@dataclass(frozen=True)
class StationaryPiece(Piece):
    """The objective is ``value`` throughout. ``kind`` is the status that ``check`` gives inside the piece."""

    value: sympy.Expr
    kind: str

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"value": number_text(self.value), "kind": self.kind}
