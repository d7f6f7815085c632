"""The whole graph as lines of JSON, and back."""
