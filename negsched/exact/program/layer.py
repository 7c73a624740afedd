"""The labels that have taken the same number of steps, with a hash table over their sets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.model.kernel import inlined, lean_kernel
from negsched.model.problem import IntArray

# The columns of a label.
KEY, COST, CLOCK, ESTIMATE, MADE_AT = range(5)
STEP, PARENT, LAST_COST, LAST_CLOCK = range(5, 9)  # the last step, and what came before it
FITS_BY = 9  # when the distributor could have ended a job at hand instead of waiting
BAR_LENGTH, BAR_UNTIL = 10, 11  # no job shorter than this is delivered by then
SETS = 12  # the words of the set made, then those of the set dispatched
BEATEN = 2**62
"""The estimate of a label that another dominates."""


class Layer(NamedTuple):
    labels: IntArray  # a row each
    slots: NDArray[np.int32]  # open addressing: a label's row + 1, or 0
    filled: IntArray  # one number: the rows in use

    @staticmethod
    def holding(labels: IntArray, capacity: int) -> "Layer":
        rows = np.empty((capacity, labels.shape[1]), np.int64)
        layer = Layer(rows, np.zeros(2 ** (3 * capacity // 2).bit_length(), np.int32), np.zeros(1, np.int64))
        _admit_all(layer, labels)
        return layer


def absorb(layer: Layer, other: Layer) -> Layer:
    """Return a layer with the labels of both."""
    needed = int(layer.filled[0] + other.filled[0]) + 1
    if needed > len(layer.labels):
        layer = Layer.holding(layer.labels[: layer.filled[0]], needed)
    _admit_all(layer, other.labels[: other.filled[0]])
    return layer


def best_of(layer: Layer, width: int) -> tuple[IntArray, int]:
    """Return the best `width` labels, and the least estimate among the others. This uses the layer up."""
    labels = layer.labels[: layer.filled[0]]
    estimates = labels[:, ESTIMATE].copy()
    kept, left_out = estimates != BEATEN, BEATEN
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


@lean_kernel
def _admit_all(layer: Layer, labels: IntArray) -> None:
    for row in range(len(labels)):
        if labels[row, ESTIMATE] != BEATEN:
            for column in range(labels.shape[1]):
                layer.labels[layer.filled[0], column] = labels[row, column]
            admit(layer, -1)


@inlined
def admit(layer: Layer, delay_price: int) -> None:
    """Keep the label written just past the end, unless one with the same sets dominates it.

    A tick on the clock costs the jobs still to come at most `delay_price`; pass -1 to ignore that.
    """
    labels, new, mask = layer.labels, layer.filled[0], len(layer.slots) - 1
    slot, home = labels[new, KEY] & mask, new
    while layer.slots[slot]:
        old = layer.slots[slot] - 1
        slot = (slot + 1) & mask
        if labels[old, KEY] != labels[new, KEY] or not _same_sets(labels, old, new):
            continue
        if labels[old, ESTIMATE] != BEATEN:
            if _dominates(labels, old, new, delay_price):
                return
            if not _dominates(labels, new, old, delay_price):
                continue
            labels[old, ESTIMATE] = BEATEN
        home = old
    if home == new:
        layer.slots[slot] = new + 1
        layer.filled[0] += 1
    else:
        for column in range(labels.shape[1]):
            labels[home, column] = labels[new, column]


@inlined
def _same_sets(labels: IntArray, one: int, other: int) -> bool:
    difference = 0
    for column in range(SETS, labels.shape[1]):
        difference |= labels[one, column] ^ labels[other, column]
    return difference == 0


@inlined
def _dominates(labels: IntArray, one: int, other: int, delay_price: int) -> bool:
    later, cheaper = labels[one, CLOCK] - labels[other, CLOCK], labels[other, COST] - labels[one, COST]
    if later <= 0:
        return cheaper >= 0
    # Strictly cheaper in the end, so `other` is on no optimal plan and no tie is at stake.
    return delay_price >= 0 and cheaper > later * delay_price
