"""Floats that enclose the numbers of a scan. Only integers decide."""
