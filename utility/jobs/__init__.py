"""Long work with progress, which goes on when the page that asked for it is closed."""
