"""The search for the design with the least carbon."""
