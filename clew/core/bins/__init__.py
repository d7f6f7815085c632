"""Bins of numbers and of dates."""
