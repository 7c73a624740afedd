"""The dominance rules, and the one order of plans that makes them safe together.

Compare two step sequences from the last step backwards: at each step by cost so far, then by the
distributor's clock, then by the step's rank, the higher rank first. Every rule below cuts a sequence
only where it can show an earlier one in this order, so the first of all sequences is never cut.
"""

from enum import IntFlag
from typing import NamedTuple

import numpy as np

from negsched.model.numbers import IntArray
from negsched.model.problem import Problem

WORD = 62
"""Jobs in one word of a set."""


class Rule(IntFlag):
    """Tests switch rules off to try each alone, and every mix."""

    SWAP = 1
    """The last two steps, exchanged, do as well and win the tie on rank."""
    NO_WAIT = 2
    """A job at hand would fit whole into the distributor's wait. Moved there it delays nobody."""
    PRECEDENCE = 4
    """Of two jobs equally long at the distributor, one is no worse in every way, so it goes first."""
    CLOCK = 8
    """Another label with the same sets is so much cheaper that it could pay for its later clock."""
    SHORTER_FIRST = 16
    """A job made before a shorter one starts at the distributor before that one is made.

    Otherwise the manufacturer could exchange the two, deliver nothing too late, and pay strictly less.
    """
    ALL = SWAP | NO_WAIT | PRECEDENCE | CLOCK | SHORTER_FIRST


class Rules(NamedTuple):
    """Step j makes job j, and step n + j dispatches it."""

    rank: IntArray  # by step
    required: IntArray  # by step: the set of jobs that must have taken the same kind of step
    release: IntArray  # by job: its delivery where that is fixed, else 0
    instant: IntArray  # the jobs that take the distributor no time, by rising rank and so by release
    longest_first: IntArray  # at the manufacturer
    shorter_first: bool
    swap: bool
    no_wait: bool
    clock: bool


def make_rules(problem: Problem, active: Rule) -> Rules:
    size, fixed = problem.size, problem.fixed_order
    made, shipped, due, weight = (
        problem.manufacturer_time,
        problem.distributor_time,
        problem.due,
        problem.weight,
    )
    release = np.zeros(size, np.int64) if fixed is None else problem.deliveries(fixed)
    supply = made if fixed is None else release
    rank = np.empty(2 * size, np.int64)
    # Best last: a long job made, else a job with a late due date dispatched, else one that takes no time.
    rank[np.lexsort((-weight, due, made))] = size + np.arange(size)
    rank[size + np.lexsort((supply, -weight, due, np.where(shipped == 0, release, 0), shipped > 0))] = (
        np.arange(size)
    )

    # leads[j, i]: exchanging i and j in both orders, where j is dispatched first, makes nothing worse.
    leads = (shipped[:, None] == shipped) & (supply[:, None] >= supply)
    leads &= (due[:, None] >= due) & (weight[:, None] <= weight) & bool(active & Rule.PRECEDENCE)
    before_making = leads & (made[:, None] == made) & (rank[:size, None] > rank[:size])
    before_dispatch = leads & (shipped > 0) & (rank[size:, None] > rank[size:])
    return Rules(
        rank,
        as_sets(np.vstack([before_making, before_dispatch])),
        release,
        np.argsort(rank[size:])[: np.count_nonzero(shipped == 0)],
        np.argsort(-made),
        Rule.SHORTER_FIRST in active and problem.manufacturer_rate > 0 and fixed is None,
        Rule.SWAP in active,
        Rule.NO_WAIT in active,
        Rule.CLOCK in active,
    )


def as_sets(members: np.ndarray) -> IntArray:
    """Pack each row of flags, one per job, into words."""
    flags = np.pad(members, ((0, 0), (0, -members.shape[1] % WORD))).astype(np.int64)
    return np.ascontiguousarray((flags.reshape(len(members), -1, WORD) << np.arange(WORD)).sum(axis=2))


def as_flags(sets: IntArray, size: int) -> IntArray:
    """Unpack each row of words into a 0 or 1 per job."""
    jobs = np.arange(size)
    return (sets[..., jobs // WORD] >> (jobs % WORD)) & 1
