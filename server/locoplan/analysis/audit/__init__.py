"""The rules a second time, read from the Problem alone."""
