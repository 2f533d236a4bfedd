"""IFC in and out. No other package imports an IFC library.

Reading: `source` checks and unpacks the file, and `takeoff` makes a Building of it. In that,
`index` gathers its relations, `kernels` meshes it in child processes, `volumes` decides which
measurement to trust, and `reader` puts them together. Writing: `write_back` adds property sets to
the file's own text. `source` and the writing need no IFC library, which is slow to import.

Elements are keyed by STEP id throughout, because real files repeat GlobalIds.
"""
