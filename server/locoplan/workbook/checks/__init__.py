"""Warnings: what was not read but may bear on the plan, and what was read but cannot be meant."""
