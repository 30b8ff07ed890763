"""The certificate format and its checker. Nothing here imports a solver or numpy."""
