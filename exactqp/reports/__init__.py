"""Answers and worked solutions for people."""
