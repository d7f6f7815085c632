"""Screening: which names of a list are in the documents, and what reviewers made of them."""
