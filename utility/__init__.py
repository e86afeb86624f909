"""Settings, and what every other package needs."""
