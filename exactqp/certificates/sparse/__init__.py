"""Certificates of programs whose matrices are written sparsely. Nothing here grows faster than it must."""
