"""The second checker's triangle inequalities, multiplied out in the program's own variables."""

from tests.support.second_checker.numbers import dot, index, items, need, number, sparse


def less_triangles(M, G, basis, data):
    need(type(data) is dict and set(data) == {"ranges", "unit", "terms"})
    need(len(items(data["ranges"])) <= len(G) and number(data["unit"]) > 0)
    t, sides = G[0], []
    for pair in data["ranges"]:
        a, b = ([w * x for x in G[i]] for i, w in sparse(items(pair, 2), len(G)).items())
        need(all(dot(a, z) + dot(b, z) == dot(t, z) for z in basis))
        sides += [a, b]
    M = [list(row) for row in M]
    for term in items(data["terms"]):
        *listed, weight = items(term, 4)
        need(type(weight) is int and weight > 0)
        a, b, c = (index(k, len(sides)) for k in listed)
        # With a' = 1 - a, and so on, abc + a'b'c' = a'b' + ac - b'c on the node's subspace.
        for left, right, sign in ((a ^ 1, b ^ 1, 1), (a, c, 1), (b ^ 1, c, -1)):
            _subtract(M, sides[left], sides[right], sign * weight * number(data["unit"]) / 2)
    return M


def _subtract(M, left, right, weight):
    for i, x in enumerate(left):
        for j, y in enumerate(right if x else []):
            if y:
                M[i][j] -= weight * x * y
                M[j][i] -= weight * x * y
