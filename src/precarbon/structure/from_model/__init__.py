"""The frame of a user's model, read from its elements' geometry, and made lighter in place.

`bodies` measures each element, `members` joins those that are made as one, `skeleton` finds nodes
and spans, and `floors` the panels and loads. `model` turns any sizes into a Frame, `space` gives
them to the search, and `reshaping` turns them back into solids. All of it works in a plan that is
turned square to the frame.
"""
