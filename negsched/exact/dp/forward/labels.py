"""A label's columns, and dominance between labels with the same sets."""

from negsched.exact.dp.layer import ESTIMATE, KEY, NEVER, Layer
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined, lean_kernel

COST, CLOCK, MADE_AT = range(2, 5)
STEP, PARENT, LAST_COST, LAST_CLOCK = range(5, 9)  # the last step, and what came before it
FITS_BY = 9  # when the distributor could have ended a job at hand instead of waiting
BAR_LENGTH, BAR_UNTIL = 10, 11  # no job shorter than this is delivered by then
SETS = 12  # the words of the set made, then those of the set dispatched


@lean_kernel
def admit_all(layer: Layer, labels: IntArray) -> None:
    for row in range(len(labels)):
        if labels[row, ESTIMATE] != NEVER:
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
        if labels[old, ESTIMATE] != NEVER:
            if _dominates(labels, old, new, delay_price):
                return
            if not _dominates(labels, new, old, delay_price):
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
