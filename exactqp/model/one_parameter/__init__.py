"""Programs with one parameter, and their piecewise answers."""
