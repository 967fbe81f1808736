"""The rules and the objective as an integer program over the network."""
