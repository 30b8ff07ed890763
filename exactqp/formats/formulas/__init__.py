"""Readers for problems that are written as formulas."""
