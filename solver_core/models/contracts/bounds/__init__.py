"""Lower bounds, and proofs that no plan exists."""
