"""Clique trees for the second checker, with lists and fractions."""

from fractions import Fraction

from tests.support.second_checker.numbers import need


def clique_root(A, order, strict):
    need(all(isinstance(A[i][j], Fraction) for i in order for j in order))
    least = min(A[i][j] for i in order for j in order)
    need(least < 0 and all(A[i][i] > least for i in order))
    weights = {i: 1 / (A[i][i] - least) for i in order}
    return Cliques(A, weights, strict, list(order), -1 / least).pruned()


class Cliques:
    RULES = {"colour": 0}  # noqa: RUF012

    def __init__(self, A, weights, strict, candidates, room):
        self.A, self.weights, self.strict, self.candidates, self.room = A, weights, strict, candidates, room

    def joined(self, i, j):
        return 2 * self.A[i][j] < self.A[i][i] + self.A[j][j]

    def fits(self, weight, room):
        return weight < room if self.strict else weight <= room

    def pruned(self):
        self.uncoloured, room = list(self.candidates), self.room
        while True:
            colour = []
            for i in reversed(self.uncoloured):
                if self.fits(self.weights[i], room) and not any(self.joined(i, j) for j in colour):
                    colour.append(i)
            if not colour:
                return [self] if self.uncoloured or not self.fits(0, self.room) else []
            room -= max(self.weights[i] for i in colour)
            self.uncoloured = [i for i in self.uncoloured if i not in colour]

    def colour(self):
        need(self.fits(0, self.room))
        children = []
        for k, i in enumerate(self.uncoloured):
            rest = [j for j in self.candidates if j not in self.uncoloured[: k + 1] and self.joined(i, j)]
            children += Cliques(self.A, self.weights, self.strict, rest, self.room - self.weights[i]).pruned()
        return children
