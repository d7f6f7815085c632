"""What documents, mentions and entities are, with no database behind them."""
