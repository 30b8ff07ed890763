"""Brute-force verdicts on the points of small programs. It shares neither code nor method with exactqp.

Every constraint is an inequality a'x <= b, an equation being two. All subsets of them are tried.
"""

from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations

from tests.support.oracle import _dot, _fractions, _solve, classify

FAR = 1000  # the sides of a box that cuts each ray off far beyond all the vertices


class Program:
    def __init__(self, data):
        """From a constraint program's dictionary."""
        self.sense = -1 if data["sense"] == "maximize" else 1
        self.P = [[self.sense * x for x in row] for row in _fractions(data["P"])]
        self.q = [self.sense * Fraction(x) for x in data["q"]]
        self.n, self.constant = len(self.q), Fraction(data["constant"])
        self.axes = [[int(i == j) for j in range(self.n)] for i in range(self.n)]
        sides = [("G", "h", 1), ("A", "b", 1), ("A", "b", -1), (None, "lb", -1), (None, "ub", 1)]
        self.rows = [
            ([side * Fraction(a) for a in row], side * Fraction(limit))
            for left, right, side in sides
            for row, limit in zip(data[left] if left else self.axes, data[right])
            if limit is not None
        ]

    def f(self, x):
        """What is minimised, without the constant."""
        return self.bend(x, x) / 2 + _dot(self.q, x)

    def bend(self, d, e):
        return _dot(d, [_dot(row, e) for row in self.P])

    def gradient(self, x):
        return [_dot(row, x) + c for row, c in zip(self.P, self.q)]

    def is_feasible(self, x):
        return all(_dot(a, x) <= b for a, b in self.rows)

    def directions(self, x):
        """Generators of the feasible directions: the edges of that cone's part in each orthant."""
        tight = [a for a, b in self.rows if _dot(a, x) == b]
        found = set()
        for chosen in combinations([*tight, *self.axes], self.n - 1):
            for axis in self.axes:
                if d := _solve([*([*a, 0] for a in chosen), [*axis, 1]]):
                    found |= {tuple(side * a for a in d) for side in (1, -1)}
                    break
        return [d for d in found if all(_dot(a, d) <= 0 for a in tight)]

    @cache  # noqa: B019
    def local_verdict(self, x):
        """The status "infeasible", "not-stationary" or "stationary"; or "strict" or "flat" for a minimum."""
        if not self.is_feasible(x):
            return "infeasible"
        slopes = {d: _dot(self.gradient(x), d) for d in self.directions(x)}
        if min(slopes.values(), default=0) < 0:
            return "not-stationary"
        level, classes = [d for d, slope in slopes.items() if not slope], set()
        for size in range(1, self.n + 1):  # every direction mixes independent generators (Caratheodory)
            for chosen in combinations(level, size):
                if _solve([[*(_dot(d, e) for e in chosen), 0] for d in chosen]):
                    classes.add(classify([[self.bend(d, e) for e in chosen] for d in chosen]))
        return (
            "stationary" if "not-copositive" in classes else "flat" if "copositive" in classes else "strict"
        )

    def status(self, x):
        verdict = self.local_verdict(x)
        if verdict not in ("strict", "flat"):
            return verdict
        return "global-optimum" if self.f(x) == self.least else "local-optimum"

    @cached_property
    def least(self):
        """The minimum in the box. If the program is unbounded, no KKT point of its own reaches that."""
        return min(self.f(x) for x in self.candidates if self.is_feasible(x))

    @cached_property
    def candidates(self):
        """Among them are the vertices of all sets of KKT points, within the box, and the minimum there."""
        box = [([side * a for a in axis], FAR) for axis in self.axes for side in (1, -1)]
        found = set()
        for size in range(self.n + 1):
            for tight in combinations(self.rows + box, size):
                if not _solve([[*(_dot(a, c) for c, _ in tight), 0] for a, _ in tight]) and tight:
                    continue  # dependent rows say nothing new
                for pulling in (c for k in range(size + 1) for c in combinations(tight, k)):
                    found.add(self._only_solution(tight, pulling))
        return sorted(x for x in found - {None} if max(map(abs, x)) <= FAR)

    def _only_solution(self, tight, pulling):
        """Of the equations that these rows are tight and that some of them balance the gradient."""
        system = [[*self.P[i], *(a[i] for a, _ in pulling), -self.q[i]] for i in range(self.n)]
        system += [[*a, *[0] * len(pulling), b] for a, b in tight]
        for k in range(self.n + len(pulling)):
            pivot = next((i for i in range(k, len(system)) if system[i][k]), None)
            if pivot is None:
                return None
            top = [Fraction(x) / system[pivot][k] if x else 0 for x in system[pivot]]
            system[pivot] = system[k]
            system = [
                [x - row[k] * y if y else x for x, y in zip(row, top)] if row[k] else row for row in system
            ]
            system[k] = top
        consistent = not any(row[-1] for row in system[self.n + len(pulling) :])
        return tuple(Fraction(row[-1]) for row in system[: self.n]) if consistent else None

    def probes(self):
        """The candidates that are KKT points, and points between those of one value, with their statuses."""
        corners = [x for x in self.candidates if self.local_verdict(x) in ("stationary", "strict", "flat")]
        groups = (group for size in (2, 3) for group in combinations(corners[:12], size))
        level = [group for group in groups if len(set(map(self.f, group))) == 1]
        between = {tuple(sum(entries) / len(group) for entries in zip(*group)) for group in level[:30]}
        return {x: self.status(x) for x in [*corners, *sorted(between)]}
