"""Grids of cells to scenarios and their problems, with every fault tied to its cell."""

from locoplan.workbook.reading import Reader, read
from locoplan.workbook.tabs import input_tabs, scenario_tab

__all__ = ["Reader", "input_tabs", "read", "scenario_tab"]
