"""Problems and results, as immutable values."""
