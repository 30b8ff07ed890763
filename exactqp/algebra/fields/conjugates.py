"""Polynomials whose roots are sums of other roots. Newton's identities take the place of resultants."""

from math import comb

from sympy import ZZ, primerange
from sympy.polys.galoistools import gf_eval, gf_irreducible_p

from exactqp.algebra.linear import dot
from exactqp.algebra.numbers import Number, Vector, ratio
from exactqp.algebra.polynomial import Polynomial
from exactqp.base.clock import tick

_QUICK_TO_FACTOR = 16  # degree
_PRIMES_BELOW = 2000


def power_sums(p: Polynomial, highest: int) -> list[Number]:
    """The sums of the 0th, 1st, ... powers of all complex roots of p.

    >>> [int(s) for s in power_sums(Polynomial([-1, -1, 1]), 5)]
    [2, 1, 3, 4, 7, 11]
    """
    monic = [ratio(c, p.coefficients[-1]) for c in reversed(p.coefficients[:-1])]
    sums: list[Number] = [p.degree]
    for k in range(1, highest + 1):
        tick()
        own = k * monic[k - 1] if k <= p.degree else 0
        sums.append(-dot(monic, sums[:0:-1]) - own)
    return sums


def from_power_sums(sums: Vector) -> Polynomial:
    """The monic polynomial of degree n whose roots have the power sums 0 to n."""
    coefficients: list[Number] = [1]
    for k in range(1, len(sums)):
        tick()
        coefficients.append(ratio(-dot(coefficients, sums[k:0:-1]), k))
    return Polynomial(reversed(coefficients))


def stays_irreducible(q: Polynomial, modulus: Polynomial) -> bool:
    """True proves that q is irreducible over the field of a root of the modulus. False proves nothing.

    A simple root of the modulus modulo p puts that field inside the p-adic numbers (Hensel's lemma), and over
    those q is irreducible if it is so modulo p. Factoring takes exponentially long for many square roots.
    """
    if q.degree * modulus.degree <= _QUICK_TO_FACTOR:
        return False
    for p in primerange(3, _PRIMES_BELOW):
        tick()
        ours, theirs, slope = (
            [int(c) % p for c in reversed(f.coefficients)] for f in (q, modulus, modulus.derivative())
        )
        if not ours[0] or not gf_irreducible_p(ZZ.map(ours), p, ZZ):
            continue
        if any(not gf_eval(theirs, r, p, ZZ) and gf_eval(slope, r, p, ZZ) for r in range(p)):
            return True
    return False


def sums_of_roots(p: Polynomial, q: Polynomial, weight: int) -> Polynomial:
    """The polynomial whose roots are a + weight * b for all roots a of p and b of q."""
    degree = p.degree * q.degree
    left = power_sums(p, degree)
    right = [weight**k * s for k, s in enumerate(power_sums(q, degree))]
    sums = []
    for n in range(degree + 1):
        tick()
        sums.append(sum(comb(n, k) * left[k] * right[n - k] for k in range(n + 1) if left[k]))
    return from_power_sums(sums)
