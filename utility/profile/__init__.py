"""The utility's own details, and the rules that it may set for itself."""
