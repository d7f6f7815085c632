"""Turns rows, from any format that has them, into documents."""
