"""The database and the stored documents in one file, which restores on SQLite and PostgreSQL alike."""
