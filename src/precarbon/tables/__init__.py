"""The one reader of the CSV and Excel files that people save.

`text` decodes and `sheets` makes grids of cells. `header_rows` and `blocks` find the tables in
them, by what `headers` says each header means. `roles` tells columns apart by their cells and
arithmetic, and `reading` gives the rows. `writing` keeps text from becoming a formula. What is
ambiguous is refused.
"""
