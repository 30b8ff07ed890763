"""Products of integer matrices that are large enough to be packed, against the definition."""

import random

import pytest

from exactqp.algebra.linear import product


def plain(left, right):
    return [[sum(a * b for a, b in zip(row, column)) for column in zip(*right)] for row in left]


@pytest.mark.parametrize("entries", [(-1, 0, 1), (-(2**70), 0, 3, 2**70), (-(2**64),), (2**64 - 1,)])
@pytest.mark.parametrize("sign", [1, 0, -1])
def test_a_packed_product_is_exact_at_the_extremes(entries, sign):
    rng = random.Random(0)
    left = [rng.choices(entries, k=32) for _ in range(17)]
    right = [[sign * x for x in rng.choices(entries, k=19)] for _ in range(32)]
    assert product(left, right, 19) == plain(left, right)
