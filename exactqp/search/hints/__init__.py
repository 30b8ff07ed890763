"""What all float hints share."""
