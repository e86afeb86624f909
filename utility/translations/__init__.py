"""Keeps the Icelandic catalogues in step with the English source, with no need for gettext's tools."""
