"""Reads the kept originals again, with today's readers and models."""
