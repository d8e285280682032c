"""The fast method. docs/week-types.md describes it."""
