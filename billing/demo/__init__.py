"""An invented town, lived through month by month with the same operations that clerks use."""
