"""What goes with a matrix in several parameters: its restrictions, its corners and its conditions."""
