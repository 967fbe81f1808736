"""Workbook files to plain cells."""
