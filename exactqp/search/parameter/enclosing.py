"""Goals whose entries are not rational. A large node goes to a rational matrix just below it."""

from __future__ import annotations

from abc import abstractmethod
from itertools import chain
from typing import Any

from exactqp.algebra.numbers import Rows, all_rational
from exactqp.certificates.rules.orthant import OrthantNode
from exactqp.search.engine.frontier import Step
from exactqp.search.orthant.goal import LEAST_FOR_FLOATS, Expansion, OpenOrthant, OrthantGoal

_LEAST_TO_ENCLOSE = 6
_ENCLOSED_NODES = 2000
_ROUNDING_BITS = 48


class EnclosingGoal(OrthantGoal):
    """The rational matrix is quicker to decide, and floats may advise on it. It fails only near a zero."""

    hints_below = False

    @abstractmethod
    def _below(self, node: OrthantNode) -> tuple[Step, Rows] | None:
        """A step whose child is a rational matrix that is entrywise no larger, and that matrix."""

    def _close_or_branch(self, pending: OpenOrthant) -> Expansion:
        node, retry_at = pending
        worth_trying = len(node.free) >= _LEAST_TO_ENCLOSE and len(node.indices) <= retry_at
        if worth_trying and self._zero_within(node) is None and (below := self._below(node)) is not None:
            step, matrix = below
            goal = OrthantGoal(matrix, self.hints_below, strict=node.strict)
            steps = goal.prove_within(_ENCLOSED_NODES)
            if steps is not None:
                return [step, *steps], []
            if goal.witness is not None:
                x = {i: entry for i, entry in zip(node.indices, goal.witness) if entry}
                if self._refute([x.get(i, 0) for i in range(len(node.matrix))]):
                    return [], []
                self._remember(x)
            else:
                retry_at = len(node.indices) - 1
        return self._branch(node, retry_at)


class AlgebraicGoal(EnclosingGoal):
    """A matrix with irrational entries is copositive."""

    def _below(self, node: OrthantNode) -> tuple[Step, Rows]:
        return ["round", _ROUNDING_BITS], node.rounded_down(_ROUNDING_BITS)

    def _close_or_branch(self, pending: OpenOrthant) -> Expansion:
        node = pending.node
        if not node.fixed and len(node.free) >= LEAST_FOR_FLOATS and self._zero_within(node) is not None:
            data = self._split(
                node
            )  # rounding would lose the zeros of a semidefinite matrix or a convex program
            if data is not None:
                return [["split", data]], []
        return super()._close_or_branch(pending)


def matrix_goal(matrix: Rows, hints: bool, **known: Any) -> OrthantGoal:
    """The goal for a constant matrix, whatever its entries are. The arguments are those of OrthantGoal."""
    if all_rational(chain.from_iterable(matrix)):
        return OrthantGoal(matrix, hints, **known)
    goal = AlgebraicGoal(matrix, False, **known)
    goal.hints_below = hints
    return goal
