"""Pinning a finding from a view, and the pieces of the Findings page."""
