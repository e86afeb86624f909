"""Month end. The database holds a run's state, so any chunk of it can safely be tried twice."""
