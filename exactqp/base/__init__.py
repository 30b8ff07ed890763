"""Errors, limits, the clock and safe writing: what every layer needs."""
