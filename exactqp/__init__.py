"""exactqp."""
