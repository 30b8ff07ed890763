"""Several parameters: the condition for copositivity, its comparison with a formula, and scans."""
