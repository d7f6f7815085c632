"""The English word lists, and the foreign words that English texts keep in names."""
