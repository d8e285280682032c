"""The exact method. docs/profiles.md describes it."""
