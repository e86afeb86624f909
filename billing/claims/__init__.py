"""Files that tell the bank which claims to make, change and cancel."""
