"""Measurements of speed and quality. docs/benchmarks.md holds the figures."""
