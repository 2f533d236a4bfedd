"""A new precast frame on a grid."""
