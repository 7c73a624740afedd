"""A label's columns, and dominance between labels with the same sets."""

from negsched.exact.dp.layer import ESTIMATE, KEY, Layer
from negsched.model.numbers import NEVER, IntArray
from negsched.runtime.kernel import inlined, lean_kernel

PARENT, STEP = 2, 3
MADE, SHIPPED = 4, 5  # sets of jobs
RESTING = 6  # 1 if the last step was worth two layers
OPEN_STAGE = 7  # the distributor that may dispatch a waiting job next, or one of:
NONE, ANY = 0, -1
COST = 8
SPENT = 9  # the manufacturer's cost, where that has a limit
CLOCKS = 10
"""Each stage's machines follow, rising; then, where needed, each waiting job's earliest start."""


@lean_kernel
def admit_all(layer: Layer, labels: IntArray) -> None:
    for row in range(len(labels)):
        if labels[row, ESTIMATE] != NEVER:
            for column in range(labels.shape[1]):
                layer.labels[layer.filled[0], column] = labels[row, column]
            admit(layer)


@inlined
def admit(layer: Layer) -> None:
    """Keep the label written just past the end, unless one with the same sets dominates it."""
    labels, new, mask = layer.labels, layer.filled[0], len(layer.slots) - 1
    slot, home = labels[new, KEY] & mask, new
    while layer.slots[slot]:
        old = layer.slots[slot] - 1
        slot = (slot + 1) & mask
        if labels[old, MADE] != labels[new, MADE] or labels[old, SHIPPED] != labels[new, SHIPPED]:
            continue
        if labels[old, ESTIMATE] != NEVER:
            if _dominates(labels, old, new):
                return
            if not _dominates(labels, new, old):
                continue
            labels[old, ESTIMATE] = NEVER
        home = old
    if home == new:
        layer.slots[slot] = new + 1
        layer.filled[0] += 1
    else:
        for column in range(labels.shape[1]):
            labels[home, column] = labels[new, column]


@inlined
def _dominates(labels: IntArray, one: int, other: int) -> bool:
    """Ends and costs never fall with time, so `one` can take all of `other`'s steps and be no worse."""
    for column in range(COST, labels.shape[1]):
        if labels[one, column] > labels[other, column]:
            return False
    return labels[other, OPEN_STAGE] in (NONE, labels[one, OPEN_STAGE])
