"""A label's columns, and how labels of one state merge.

A label stands for the ends of plans. Its sets hold the jobs not yet placed at each firm, and every job
that is placed at the distributor alone starts there no earlier than the manufacturer's clock. Its entries
are for `BLOCK` successive amounts of idle time before the placed jobs; idle time plus the work still to
place is the distributor's clock.
"""

from negsched.exact.dp.layer import ESTIMATE, KEY, NEVER, Layer
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined, lean_kernel

BLOCK = 16
ENTRIES = 2
FIRST_IDLE = ENTRIES + BLOCK
SETS = FIRST_IDLE + 1  # the words of the set still to make, then those of the set still to ship
COST_SHIFT = 32
"""An entry is its cost, shifted by this, plus its parent's row * BLOCK + slot. NEVER marks none."""


@inlined
def find_row(layer: Layer) -> int:
    """Return the row of the state written just past the end. A new one gets that row, with no entries."""
    labels, new, mask = layer.labels, layer.filled[0], len(layer.slots) - 1
    key = 0
    for column in range(FIRST_IDLE, labels.shape[1]):
        key = (key + labels[new, column]) * 0x1E3779B97F4A7C15
        key ^= key >> 29
    key = (key * 0x3F58476D1CE4E5B9) >> 24
    slot = key & mask
    while layer.slots[slot]:
        row, difference = layer.slots[slot] - 1, 0
        for column in range(FIRST_IDLE, labels.shape[1]):
            difference |= labels[row, column] ^ labels[new, column]
        if difference == 0:
            return row
        slot = (slot + 1) & mask
    layer.slots[slot], layer.filled[0] = new + 1, new + 1
    for column in range(FIRST_IDLE):
        labels[new, column] = NEVER
    labels[new, KEY] = key
    return new


@inlined
def keep(layer: Layer, row: int, slot: int, entry: int, estimate: int) -> None:
    layer.labels[row, ENTRIES + slot] = min(layer.labels[row, ENTRIES + slot], entry)
    layer.labels[row, ESTIMATE] = min(layer.labels[row, ESTIMATE], estimate)


@lean_kernel
def admit_all(layer: Layer, labels: IntArray) -> None:
    for source in range(len(labels)):
        for column in range(FIRST_IDLE, labels.shape[1]):
            layer.labels[layer.filled[0], column] = labels[source, column]
        row = find_row(layer)
        for slot in range(BLOCK):
            keep(layer, row, slot, labels[source, ENTRIES + slot], labels[source, ESTIMATE])
