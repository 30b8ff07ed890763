"""Fields beyond the rationals: real number fields for algebraic data, and functions of a parameter."""
