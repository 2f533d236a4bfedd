"""Which part of the building each element is, and whether it bears load.

The first of these to speak decides: the user's zone rules, a bill's own columns, the model's
classification, and last the element's class, position, properties and words. A stated code often
leaves a choice, as "B10" does between a column and a floor, and the last step makes it.
"""

from precarbon.accounting.prepare.building_elements.coding import Coder

__all__ = ["Coder"]
