"""Loading plans with the least carbon.

`planning` sorts pieces into batches, and `solver` packs each: first by the residual-space
heuristic in `packing`, then by the searches in `genetic` and `repacking`, until `bounds` says
that no better plan exists or the work allowed is done. `emissions` prices each trip. Then
`reloading` mends the loads that break a limit in `axles`, `sharing` puts nearly empty loads
together, and `balancing` centres each.
"""
