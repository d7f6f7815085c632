"""Turns a mail into a document: its parties, its own words and its place in a thread."""
