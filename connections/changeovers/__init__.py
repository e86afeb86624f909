"""Moves and meter exchanges: what each of them overwrote, and undoing the latest."""
