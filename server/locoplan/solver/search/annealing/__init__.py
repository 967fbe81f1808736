"""Simulated annealing, whose moves send a change of units round a cycle of the network."""
