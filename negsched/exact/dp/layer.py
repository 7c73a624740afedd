"""The labels that have taken the same number of steps, with a hash table over their states."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import NEVER, IntArray
from negsched.runtime.kernel import lean_kernel

KEY, ESTIMATE = 0, 1
"""The columns that every label starts with: its state's hash, and a bound on any plan through it.

An estimate of NEVER marks a label that was beaten.
"""


class Layer(NamedTuple):
    labels: IntArray  # a row each
    slots: NDArray[np.int32]  # open addressing: a label's row + 1, or 0
    filled: IntArray  # one number: the rows in use

    @staticmethod
    def empty(capacity: int, columns: int) -> "Layer":
        slots = np.zeros(2 ** (3 * capacity // 2).bit_length(), np.int32)
        return Layer(np.empty((capacity, columns), np.int64), slots, np.zeros(1, np.int64))

    @property
    def used(self) -> IntArray:
        return self.labels[: self.filled[0]]


def best_of(layer: Layer, width: int) -> tuple[IntArray, int]:
    """Return the best `width` labels, and the least estimate among the others. This uses the layer up."""
    labels = layer.used
    estimates = labels[:, ESTIMATE].copy()
    kept, left_out = estimates != NEVER, NEVER
    if np.count_nonzero(kept) > width:
        ranking = np.argpartition(estimates, width)
        kept[ranking[width:]], left_out = False, int(estimates[ranking[width]])
    return labels[: _compact(labels, kept)], left_out


@lean_kernel
def _compact(labels: IntArray, kept: NDArray[np.bool_]) -> int:
    count = 0
    for row in range(len(labels)):
        if kept[row]:
            for column in range(labels.shape[1] if count < row else 0):
                labels[count, column] = labels[row, column]
            count += 1
    return count
