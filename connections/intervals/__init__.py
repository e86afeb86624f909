"""Interval data: energy by the hour or quarter, and the readings that follow from it."""
