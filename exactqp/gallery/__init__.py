"""The shipped examples: problem files and their catalog."""
