"""Changes of a problem's form. Each has ``apply`` for the way there and ``invert`` for the way back.

The one from maximising to minimising is in model/sense.py, because the matrix (5.3) already needs it.
"""
