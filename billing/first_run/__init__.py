"""The page that sets up a real, empty utility."""
