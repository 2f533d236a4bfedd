"""A designed frame as rows and as lines to draw."""
