"""Linear analysis of a frame. It knows no design code."""
