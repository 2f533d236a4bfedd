"""The kernels of the packer, for compiling ahead."""

import numpy as np

from precarbon.compiling import Batch, example, signature
from precarbon.transport.packing import (
    PIECE,
    SPACE,
    SPOT,
    TRUCK,
    VEHICLE,
    WAY,
    Packing,
    Problem,
    clear,
    decode,
    decode_all,
)
from precarbon.transport.repacking import repack, replace_truck


def packer_kernels() -> Batch:
    problem = Problem(example(PIECE), example(WAY, 3), example(VEHICLE), example(WAY, 2), 0.0)
    packing = Packing(example(SPACE), example(SPOT), example(TRUCK), example(np.int32))
    rng = np.random.default_rng(0)
    return [
        signature(clear, packing),
        signature(decode, problem, packing, example(float)),
        signature(decode_all, problem, packing, example(float, 2)),
        signature(replace_truck, problem, packing, 0, 0),
        signature(repack, problem, packing, packing, example(float), 0, True, rng),
    ]
