"""Times and figures, read in the light of the whole scenario."""
