"""What the Who is who page shows."""
