"""Carrying a finished tree on into the kernels of its leaves, so that it reports the form's zeros."""

from collections.abc import Iterator, Sequence
from typing import Any

from exactqp.algebra.numbers import Vector
from exactqp.base.clock import tick
from exactqp.certificates.rules.tree import Node
from exactqp.certificates.whole.complementarity import Listing
from exactqp.certificates.whole.kernels import Kernel
from exactqp.certificates.whole.zeros import PolyhedronZeros
from exactqp.search.engine.frontier import Goal, Step
from exactqp.search.polyhedron.exact_goal import ExactGoal
from exactqp.search.whole.pairs import PairsGoal


def extended(roots: Sequence[Node], tree: list[Step], optimum: Vector = ()) -> list[Step]:
    """The tree with the steps for its kernels put in. A polyhedron's tree needs an ``optimum`` for those."""
    open_nodes, sources, steps = list(reversed(roots)), [iter(tree)], []
    while open_nodes:
        tick()
        node = open_nodes.pop()
        if isinstance(node, Kernel):
            sources.append(_steps_within(node, optimum))
        while (step := next(sources[-1], None)) is None:
            sources.pop()
        steps.append(step)
        open_nodes += reversed(node.apply(*step))
    return steps


def _steps_within(kernel: Kernel, optimum: Vector) -> Iterator[Step]:
    match kernel.inner:
        case PolyhedronZeros(node=node):
            return steps_of(ExactGoal(node, optimum))
        case Listing(node=system):
            return steps_of(PairsGoal(system))
    return iter([["span"]])


def steps_of(goal: Goal) -> Iterator[Step]:
    """A goal's proof, found only as far as it is read. So a list that grows too long ends the search."""
    open_nodes: list[Any] = list(goal.open(None))
    while open_nodes:
        tick()
        steps, children = goal.expand(open_nodes.pop())
        open_nodes += reversed(children)
        yield from steps
