"""Readers for the notations in which people have matrices."""
