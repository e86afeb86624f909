"""Kinds of field and record that the other apps build their models from."""
