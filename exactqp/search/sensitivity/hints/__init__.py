"""Floats that propose where a large matrix is flat."""
