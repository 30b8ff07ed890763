"""The claim that a list of polyhedra holds exactly the KKT points, and that each is of its stated kind."""

from collections.abc import Iterable, Sequence
from typing import Any

from exactqp.algebra.cones import Cone
from exactqp.algebra.linear import congruent, times
from exactqp.algebra.numbers import Rational
from exactqp.base.clock import tick
from exactqp.base.errors import CertificateError
from exactqp.base.limits import MAX_LISTED, within
from exactqp.base.words import counted
from exactqp.certificates import fields
from exactqp.certificates.fields import require
from exactqp.certificates.rules.tree import replay
from exactqp.certificates.whole.complementarity import Listing, kkt_system
from exactqp.certificates.whole.optima import read_piece, support_of
from exactqp.certificates.whole.regions import (
    Constraints,
    Generator,
    Region,
    centre,
    normal,
    read_region,
    separating_row,
)
from exactqp.certificates.whole.verdicts import require_bending

Hull = frozenset[Generator]


def check_stationary(problem: dict[str, Any], claim: dict[str, Any], proof: Any) -> str:
    region, sense = read_region(problem)
    fields.record(claim, "the claim", "status", "variables", "points")
    require(claim["variables"] == problem["variables"], "the claim's variables are not the problem's")
    n, listed = len(region.form) - 1, fields.items(claim["points"], "the points")
    within(len(listed), MAX_LISTED, "the number of pieces", "the claim")
    data = fields.record(proof, "the proof", "pairs", "kinds", optional=("tree", "better"))
    hulls: list[Hull] = []
    levels: dict[str, set[Rational]] = {"stationary": set(), "local-optimum": set(), "global-optimum": set()}
    for k, (piece, reason) in enumerate(zip(listed, fields.items(data["kinds"], "the kinds", len(listed)))):
        try:
            fields.record(piece, "it", "vertices", "rays", "value", "kind")
            generators, level = read_piece(piece, n), sense * fields.number(piece["value"], "the value")
            _check_piece(region, generators, level)
            _check_kind(region, generators, piece["kind"], reason)
        except CertificateError as error:
            raise CertificateError(f"piece {k}: {error}") from None
        hulls.append(frozenset(generators))
        levels[piece["kind"]].add(level)
    require(len(set(hulls)) == len(hulls), "a piece is listed twice")
    _check_rank(region, levels["global-optimum"], levels["local-optimum"], data)
    _check_whole(region, hulls, data["pairs"])
    if not hulls:
        return f"The program (variables: {n}) has no KKT point."
    return (
        f"The KKT points of the program (variables: {n}) are exactly those of "
        f"{counted(len(hulls), 'listed piece')}, and inside each they have its value and kind."
    )


def _check_piece(region: Region, generators: Sequence[Generator], level: Rational) -> None:
    """A feasible y with f = level is a KKT point if y'M[level] >= 0 on the region, which is linear in y."""
    form = region.lowered(level)
    require(all(map(region.holds, generators)), "it is not feasible")
    require(not any(map(any, congruent(form, generators))), "the objective has another value on it")
    require(all(region.falling(times(form, y)) is None for y in generators), "it is not stationary")


def _check_kind(region: Region, generators: Sequence[Generator], kind: Any, reason: Any) -> None:
    """The critical cone is the same throughout a piece's relative interior, so one point speaks for all."""
    if kind == "stationary":
        require_bending(region, centre(generators), reason)
    elif kind == "local-optimum":
        replay(region.critical(centre(generators)).roots(0), reason)
    else:
        require(kind == "global-optimum" and reason == [], "its kind is unknown, or has a needless proof")


def _check_rank(region: Region, best: set[Rational], local: set[Rational], proof: dict[str, Any]) -> None:
    """The global optima are not beaten, and the local ones are."""
    needed = [key for key, levels in (("tree", best), ("better", local)) if levels]
    fields.record(proof, "the proof", "pairs", "kinds", *needed)
    if best:
        replay(region.roots(max(best)), proof["tree"])
    if local:
        better = [*fields.vector(proof["better"], "the better point", len(region.form) - 1), 1]
        require(region.holds(better) and region.value(better) < min(local), "the better point is not better")


def _check_whole(region: Region, hulls: list[Hull], tree: Any) -> None:
    listed = Hulls(region, hulls)

    def require_listed(leaf: Cone) -> None:
        require(
            listed.hold(frozenset(map(normal, leaf.loads(MAX_LISTED)))), "a stationary point is not listed"
        )

    replay([Listing(kkt_system(region), require_listed)], tree)


class Hulls:
    """Cones within a region, with a quick way to see that one cannot lie in another: it has a slack there."""

    def __init__(self, region: Region, hulls: Iterable[Hull] = ()) -> None:
        self._rows = region.node.rows if isinstance(region, Constraints) else ()
        self._all: set[Hull] = set()
        self._wide: list[tuple[Hull, int]] = []  # those of more than one generator, with their slack rows
        for hull in hulls:
            self.add(hull)

    def add(self, hull: Hull) -> None:
        self._all.add(hull)
        if len(hull) > 1:
            self._wide.append((hull, self._slack_rows(hull)))

    def hold(self, inner: Hull) -> bool:
        """Whether a cone lies within one of these."""
        if not inner or inner in self._all:
            return True
        tick()
        own = self._slack_rows(inner) if self._wide else 0
        outers = [outer for outer, rows in self._wide if own | rows == rows]
        if any(inner <= outer for outer in outers):
            return True
        return any(all(separating_row(list(outer), y) is None for y in inner - outer) for outer in outers)

    def _slack_rows(self, hull: Hull) -> int:
        return support_of(times(self._rows, centre(list(hull))))
