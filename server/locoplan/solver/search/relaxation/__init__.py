"""The linear relaxation, and the lower bound that its duals give."""
