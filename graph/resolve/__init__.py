"""Derives entities and relationships from raw mentions and decisions."""
