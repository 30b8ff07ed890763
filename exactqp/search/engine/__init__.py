"""What runs any search: the frontier of open nodes, the journal for checkpoints, and the workers."""
