"""One scenario against another."""
