"""Problems and results for people: plain text, tables and typeset formulas."""
