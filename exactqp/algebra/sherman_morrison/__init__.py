"""The formulas of the paper's Section 3, for numbers and over any commutative ring."""
