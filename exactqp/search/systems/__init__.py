"""Exact solutions of large sparse linear systems."""
