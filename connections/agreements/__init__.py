"""Agreements on interruptible supply, subsidies, and what special contracts share with agreements."""
