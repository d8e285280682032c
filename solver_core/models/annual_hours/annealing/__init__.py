"""Simulated annealing on the hours themselves: whole steps, steady weeks and few changes."""
