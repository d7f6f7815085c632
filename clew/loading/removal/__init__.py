"""Takes a collection out of a case, and its text out of everything that had copied some."""
