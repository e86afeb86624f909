"""The log of cut-offs, each held against the cut-off times of the tariffs that it hit."""
