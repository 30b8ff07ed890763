"""Convex and linear programs of any size: floats propose the active constraints, and exact algebra ends."""
