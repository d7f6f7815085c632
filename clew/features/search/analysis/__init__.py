"""What Search computes."""
