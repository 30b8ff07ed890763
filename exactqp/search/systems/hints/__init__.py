"""Floats that propose the digits of a solution."""
