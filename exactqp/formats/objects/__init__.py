"""Readers for the problem objects of other Python libraries, none of which is a dependency."""
