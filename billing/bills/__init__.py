"""Working out a tenancy's next bill: a settlement from readings, or else an estimate."""
