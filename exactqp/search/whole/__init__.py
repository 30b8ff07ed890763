"""A textbook's whole answer: multipliers, every optimum, the verdict on a point, all stationary points."""
