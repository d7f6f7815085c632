"""What the map shows, apart from how it is drawn."""
