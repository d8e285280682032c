"""Annual hours with planned holidays (Lusa, Corominas and Pastor 2008)."""
