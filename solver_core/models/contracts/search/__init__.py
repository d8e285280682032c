"""The fast method. docs/contracts.md describes it."""
