"""Each model's sheets, reports and examples."""
