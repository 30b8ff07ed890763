"""Replaying a proof tree. It is stored flat, in preorder, so no depth can exhaust a stack."""

from collections.abc import Sequence
from typing import Any, Protocol

from exactqp.base.errors import CertificateError
from exactqp.certificates import fields


class Node(Protocol):
    def apply(self, rule: str, *arguments: Any) -> Sequence["Node"]:
        """Check one step, and return the nodes that are left to prove."""


def replay(roots: Sequence[Node], steps: Any) -> None:
    """Each step takes the first open node. The proof is whole when steps and nodes run out together."""
    open_nodes = list(reversed(roots))
    for count, step in enumerate(fields.items(steps, "a tree")):
        try:
            fields.require(open_nodes, "no node is left for it")
            fields.require(fields.items(step, "it") and isinstance(step[0], str), "it names no rule")
            open_nodes += reversed(open_nodes.pop().apply(*step))
        except CertificateError as error:
            raise CertificateError(f"step {count} of the tree: {error}") from None
    fields.require(not open_nodes, "the tree ends while a branch is still unproved")
