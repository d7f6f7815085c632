"""Clew: who is connected to whom, with the sentence that proves it."""
