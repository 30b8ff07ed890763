"""Pictures of quadratic programs."""
