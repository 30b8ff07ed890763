"""The tests and algorithms of the paper, step by step and without floats."""
