"""Plans, from a beam search for each line at prices for the regular workers."""
