"""Applications for service connections, from the quote to the day of connecting."""
