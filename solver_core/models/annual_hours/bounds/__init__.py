"""Proofs of how little a plan can cost."""
