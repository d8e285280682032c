"""The paper's formulation, as printed."""
