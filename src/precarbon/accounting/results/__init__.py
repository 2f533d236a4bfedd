"""The figures that people read. Each is a group-by of the ledger."""
