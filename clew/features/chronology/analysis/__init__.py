"""What happened when: documents, rows and the sentences that name a date, in time order."""
