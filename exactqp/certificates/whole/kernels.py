"""What the trees that report zeros share.

They are orthant and polyhedron trees with the usual rules, and the usual conditions. But a leaf whose
remainder is singular may hold zeros. They lie in that kernel, which is therefore looked into.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from exactqp.algebra.cones import Cone, independent
from exactqp.algebra.linear import combination, congruent, null_space
from exactqp.algebra.numbers import Rows, Vector, primitive
from exactqp.base.limits import MAX_LISTED
from exactqp.certificates import fields
from exactqp.certificates.fields import require
from exactqp.certificates.rules.semidefinite import is_semidefinite
from exactqp.certificates.rules.tree import Node

Report = Callable[[Vector], None]


@dataclass(frozen=True)
class Kernel:
    """Where an ordinary tree ends and this one goes on."""

    inner: Node

    def apply(self, rule: str, *arguments: Any) -> Sequence[Node]:
        return self.inner.apply(rule, *arguments)


def kernel_of(remainder: Callable[[Any], Rows], data: Any, basis: Rows) -> Rows:
    """Check a split, and return a basis of its remainder's kernel in the span of ``basis``."""
    rest = remainder(data)
    if is_semidefinite(rest, strict=True):
        return independent(
            [primitive(vector) for vector in fields.rows(data.get("kernel", []), "a kernel", None)]
        )
    require(is_semidefinite(rest), "the remainder is not semidefinite")
    whole = remainder(data | {"kernel": []})
    return [
        primitive(combination(weights, basis, len(basis[0]))) for weights in null_space(whole, len(basis))
    ]


def vanishes(form: Rows, basis: Rows) -> bool:
    return not any(map(any, congruent(form, basis)))


def report_loads(report: Report, cone: Cone) -> None:
    for load in cone.loads(MAX_LISTED):
        report(load)
