"""Which spellings are one entity. Nothing here needs a database."""
