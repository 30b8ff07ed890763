"""Matrices of graphs, whose copositivity bounds the clique number (Motzkin and Straus)."""

import random
from itertools import combinations

from benchmarks.families import IntegerRows

Adjacency = list[list[bool]]


def paley(prime: int) -> Adjacency:
    squares = {x * x % prime for x in range(1, prime)}
    return [[(i - j) % prime in squares for j in range(prime)] for i in range(prime)]


def disjoint_pairs(points: int) -> Adjacency:
    """DIMACS calls it johnson<points>-2-4."""
    pairs = [set(pair) for pair in combinations(range(points), 2)]
    return [[a.isdisjoint(b) for b in pairs] for a in pairs]


def hamming(length: int, distance: int) -> Adjacency:
    words = range(2**length)
    return [[(a ^ b).bit_count() >= distance for b in words] for a in words]


def random_graph(order: int, density: float, seed: int) -> Adjacency:
    chance = random.Random(seed)
    edges = {pair for pair in combinations(range(order), 2) if chance.random() < density}
    return [[(min(i, j), max(i, j)) in edges for j in range(order)] for i in range(order)]


def clique_matrix(graph: Adjacency, size: int) -> IntegerRows:
    """It is copositive exactly if no clique is larger than ``size``, and strictly if all are smaller."""
    return [[-1 if joined else size - 1 for joined in row] for row in graph]
