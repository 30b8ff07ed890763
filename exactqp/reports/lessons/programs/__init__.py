"""What the worked solution of a quadratic program tells."""
