"""Bars as they are scheduled: their layout in a section, and their mass. No code is named here."""
