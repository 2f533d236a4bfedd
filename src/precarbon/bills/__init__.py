"""Reads a bill of quantities and activities, for an assessment without a model.

`columns` says which column is which, `entries` reads the rows, `sums` and `context` find what
repeats or describes other rows, `descriptions` says what each row is, and `elements` makes it one.
"""

from precarbon.bills.reading import read_bill

__all__ = ["read_bill"]
