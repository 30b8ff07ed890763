"""A matrix with orbit parameters and at most one other, as the family that the one-parameter solvers take."""

from typing import Any

from gmpy2 import mpq

from exactqp.algebra.numbers import Frozen
from exactqp.base.errors import InputError
from exactqp.base.limits import MAX_ORDER, within
from exactqp.model.exact import FamilyData
from exactqp.model.parametral import ParametralMatrix
from exactqp.model.several.symbolic import SymbolicMatrix


class CornerFamily(ParametralMatrix):
    """The corners of ``source`` as the blocks of one matrix, which is copositive exactly when all are.

    As a problem it is still ``source``, so that a certificate speaks of what the user asked.
    """

    source: SymbolicMatrix

    def __init__(self, source: SymbolicMatrix) -> None:
        if len(source.parameters) > 1:
            raise InputError(
                f"the matrix has the parameters {', '.join(source.parameters)}, and there can be only one: "
                "ask conditions of it"
            )
        name = source.parameters[0] if source.parameters else "h"
        blocks = list(source.corners)
        order = source.order * len(blocks)
        within(order, MAX_ORDER, "the order of all corners together", "for_all")
        degree = max(entry.degree for block in blocks for row in block for entry in row)

        def coefficient(power: int) -> Frozen:
            rows = [[mpq(0)] * order for _ in range(order)]
            for k, block in enumerate(blocks):
                start = k * source.order
                for i, row in enumerate(block, start):
                    rows[i][start : start + source.order] = [
                        mpq(x.terms.get((name,) * power, 0)) for x in row
                    ]
            return tuple(map(tuple, rows))

        coefficients = tuple(coefficient(power) for power in range(degree + 1))
        self._hold(source=source, parameter=name, exact=FamilyData("polynomial", coefficients))

    def to_dict(self) -> dict[str, Any]:
        return self.source.to_dict()
