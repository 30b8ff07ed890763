"""From what a caller passes to what a question needs."""
