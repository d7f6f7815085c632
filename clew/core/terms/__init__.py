"""The words and key phrases of documents."""
