"""Meters, their readings, and the use that follows from them."""
