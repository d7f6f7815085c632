"""The corrections that any page can offer."""
