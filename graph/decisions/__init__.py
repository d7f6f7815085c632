"""People's corrections to who is who: the records, where they are kept, and what they do."""
