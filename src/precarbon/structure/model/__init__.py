"""A frame as plain arrays, with its load cases and the results of its checks."""
