"""The customers' own pages. They share neither a session nor a page with the back office."""
