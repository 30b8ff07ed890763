"""The parts of a textbook's whole answer: multipliers, pieces of optima, verdicts on points."""
