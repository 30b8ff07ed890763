"""Sums, dots and ranges of indices, written out in full."""
