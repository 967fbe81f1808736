"""Grids of cells, described sheets and the mark: what the reader and the report share."""
