"""What happens to each quantity over its life, multiplied out into the ledger."""
