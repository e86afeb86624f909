"""The one reader and the one exporter of tabular files. See docs/files.md."""
