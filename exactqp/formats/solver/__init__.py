"""Readers for the files that other solvers write."""
