"""For a few lines and a small staff: each line's promising plans as a network, and a path through each."""
