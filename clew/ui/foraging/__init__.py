"""The Forage page: where an inquiry starts, its options, its history, and saved inquiries."""
