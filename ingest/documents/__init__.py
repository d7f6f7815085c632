"""What the readers of PDF, image, Office and web documents share."""
