"""Finds the events that a text dates: who did what, where and when."""
