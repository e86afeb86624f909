"""Who is supplied, where, and through what."""
