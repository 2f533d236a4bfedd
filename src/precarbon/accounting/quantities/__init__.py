"""How much there is of each material, and of floor."""
