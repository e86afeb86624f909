"""Whether the database, the broker, the workers and the scheduler are there."""
