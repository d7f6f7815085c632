"""What Network computes."""
