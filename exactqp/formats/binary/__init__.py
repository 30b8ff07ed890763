"""Matrices in files that are not text: workbooks, and the arrays of numpy and MATLAB."""
