"""What new prices would do to real use, and to bills that are already issued."""
