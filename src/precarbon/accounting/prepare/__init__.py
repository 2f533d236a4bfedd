"""What each element is, what it is made of, and whether it counts."""
