"""The workspace folder and the database that belongs to it."""
