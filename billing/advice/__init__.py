"""Which tariff suits an installation best, and the moves that its yearly use calls for."""
