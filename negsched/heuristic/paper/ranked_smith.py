"""Smith's rule for many requests on the same times. Their ranks are known, so bits replace the heap."""

from typing import NamedTuple

import numpy as np

from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined, lean_kernel

_WORD_SHIFT = 5
_IN_WORD = 31
_MODULUS = 37
"""The 32 powers of two leave different remainders by 37, so a remainder names a bit."""
_BIT_OF_REMAINDER = np.zeros(_MODULUS, np.int64)
_BIT_OF_REMAINDER[(1 << np.arange(32, dtype=np.int64)) % _MODULUS] = np.arange(32)


class RankedTimes(NamedTuple):
    """The manufacturer's times, its jobs from the longest down, and each job's rank in that list."""

    time: IntArray
    longest_first: IntArray
    rank: IntArray


def ranked(time: IntArray) -> RankedTimes:
    longest_first = np.argsort(-time, kind="stable").astype(np.int64)
    return RankedTimes(time, longest_first, np.argsort(longest_first).astype(np.int64))


@inlined
def _lowest_bit(word: int) -> int:
    return _BIT_OF_REMAINDER[(word & -word) % _MODULUS]


@lean_kernel
def ranked_smith_order(
    times: RankedTimes, deadline: IntArray, by_deadline: IntArray, order: IntArray, ready: IntArray
) -> bool:
    """Do what `exact.smith.smith_order` does. `ready` is scratch space, one longer than `order`.

    Its first words have a bit per rank, set if that job may end last. The words from
    `summary` on have a bit for each of those words that is not zero.
    """
    size = len(order)
    summary = (size >> _WORD_SHIFT) + 1
    words = summary + (summary >> _WORD_SHIFT) + 1
    for word in range(words):
        ready[word] = 0
    end, unseen = 0, size - 1
    for time in times.time:
        end += time
    for position in range(size - 1, -1, -1):
        while unseen >= 0 and deadline[by_deadline[unseen]] >= end:
            rank = times.rank[by_deadline[unseen]]
            word = rank >> _WORD_SHIFT
            ready[word] |= 1 << (rank & _IN_WORD)
            ready[summary + (word >> _WORD_SHIFT)] |= 1 << (word & _IN_WORD)
            unseen -= 1
        if unseen == position:
            return False
        group = summary
        while ready[group] == 0:
            group += 1
        word = ((group - summary) << _WORD_SHIFT) + _lowest_bit(ready[group])
        order[position] = times.longest_first[(word << _WORD_SHIFT) + _lowest_bit(ready[word])]
        end -= times.time[order[position]]
        ready[word] &= ready[word] - 1
        ready[group] &= ready[group] - (ready[word] == 0)
    return True
