"""The paper's models as printed, in PuLP: the reference that the fast method is tested against."""
