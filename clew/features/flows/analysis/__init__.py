"""Flows: a weighted relation over time, clustered, and opened up step by step."""
