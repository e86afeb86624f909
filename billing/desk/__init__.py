"""The home page and the search box, and setting a utility up."""
