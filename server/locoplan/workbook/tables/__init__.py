"""Records to the entries of a problem, a file for each input sheet."""
