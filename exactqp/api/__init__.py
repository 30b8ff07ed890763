"""The public functions. They choose a method, keep the clock, and attach certificates."""
