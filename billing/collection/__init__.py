"""Chasing late bills: warning, closing notice, closing and reopening."""
