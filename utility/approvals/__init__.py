"""The one way that a manager approves anything."""
