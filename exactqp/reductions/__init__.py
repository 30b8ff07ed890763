"""Changes of a problem's form. Each has ``apply`` for the way there and ``invert`` for the way back."""
