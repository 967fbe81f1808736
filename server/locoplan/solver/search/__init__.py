"""Exact and heuristic searches of the model."""
