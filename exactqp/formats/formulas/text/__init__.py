"""From mathematics as people print it to the plain arithmetic that ``algebra.reading.expressions`` parses."""
