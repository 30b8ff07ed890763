"""Floats that propose points and splits for the orthant. Nothing here decides."""
