"""From a Building to its Ledger, with no knowledge of files or databases.

`prepare` says what each element is, `quantities` how much there is of it, and `lifecycle` what
happens to it over its life. `assessment` runs those in turn, and `results` sums the ledger up.
"""
