"""Figures for the accountant and the state, each beside the ledger."""
