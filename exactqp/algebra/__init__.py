"""Exact algebra: numbers, polynomials, real algebraic numbers, matrices and the formulas of Section 3."""
