"""From the explicit formulas of a program to its variables, bounds and rows."""
