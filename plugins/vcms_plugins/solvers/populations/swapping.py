"""The mutation of `nsga2` and `mopso`."""

from itertools import accumulate
from math import prod

from vcms_plugins.numerics.heuristics.judging import Figures
from vcms_plugins.solvers.populations.run import Run


def swap_slices(run: Run, keys: Figures, chance: float) -> None:
    """Mutates each row of keys with that chance: two slices of one block, such as two parts, change places."""
    blocks = run.genome.blocks
    ends = accumulate(prod(block.shape) for block in blocks)
    axes = [
        (slice(end - prod(block.shape), end), block.shape, axis)
        for block, end in zip(blocks, ends, strict=True)
        for axis, length in enumerate(block.shape)
        if length > 1 and 0 not in block.shape
    ]
    draws = run.dice.random((len(keys), 4)).tolist()
    if not axes:
        return
    for row, (luck, which, first, second) in zip(keys, draws, strict=True):
        if luck < chance:
            genes, shape, axis = axes[int(which * len(axes))]
            one = int(first * shape[axis])
            other = (one + 1 + int(second * (shape[axis] - 1))) % shape[axis]
            slices = row[genes].reshape(shape).swapaxes(0, axis)
            slices[[one, other]] = slices[[other, one]]
