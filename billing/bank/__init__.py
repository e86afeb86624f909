"""What the bank says has come in: its rows, and the queue of those that match no customer."""
