"""Floating-point solvers, whose answers are only proposals."""
