"""Foraging on a corpus: its index, the steps of an inquiry, their replay, and saving."""
