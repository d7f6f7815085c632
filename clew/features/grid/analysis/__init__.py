"""Semantic substrates: nodes placed by their attributes, and the links between the cells."""
