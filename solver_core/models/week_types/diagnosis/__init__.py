"""What is wrong with a problem: faults in its inputs, and rules that clash."""
