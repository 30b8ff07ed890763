"""The reader for matrices that come as tables, with or without labels."""
