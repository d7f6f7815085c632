"""Writes a case in open formats: data for other tools, and reports for people."""
