"""What the name of a space, a floor or a phase says about it."""

from enum import StrEnum


class Hint(StrEnum):
    ATTIC = "attic"  # a room or a floor under a roof, and no roof itself
    VOID = "void"  # a plenum, or air over a lower floor
    OUTDOORS = "outdoors"  # a balcony, a terrace or a yard
    GROSS_AREA = "gross-area"  # a space that is drawn round a whole storey
    EXTERNAL_WORKS = "external-works"
    PAD = "pad"  # a slab that is a footing or a plinth
    EXISTING = "existing"
    DEMOLISHED = "demolished"
    TEMPORARY = "temporary"
