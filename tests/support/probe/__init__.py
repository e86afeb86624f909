"""An app whose tasks leave traces in files, to show that real workers and the scheduler ran them."""
