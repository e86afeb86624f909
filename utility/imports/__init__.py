"""Imports and exports of whole lists, from the command line and in the browser."""
