"""Links between entities, worked out from the places that hold them and never stored."""
