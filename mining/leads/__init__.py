"""Scores groups of links against chance, and finds the best groups and chains (docs/leads.md)."""
