"""What a certificate can claim, and which proof each claim needs."""
