"""Where a table stands on its tab, and which of its rows are data."""
