"""What Identity computes."""
