"""A network whose paths include the best plan: cheapest paths, reduced-cost fixing and sublimation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import IntArray
from negsched.runtime.kernel import lean_kernel

FAR = 2**61
"""The cost of no path. Real paths stay within half of this, either side of 0."""
MOST_TRACKED = 12
"""Jobs that one sublimation can take on."""
NODE_SIZE = 6
"""A node takes about as much time and memory as this many arcs."""
Indices = NDArray[np.uint32]


class TimeNetwork(NamedTuple):
    """A node is a job at a time. Arcs lead to lower numbers: paths run from the last node to node 0."""

    job: Indices  # by node; the number of jobs stands for an idle tick
    cost: IntArray  # by node
    first: Indices  # by node, and one more: where its arcs begin in `heads`
    heads: Indices

    @staticmethod
    def empty(nodes: int, arcs: int) -> "TimeNetwork":
        first = np.zeros(nodes + 1, np.uint32)
        return TimeNetwork(
            np.zeros(nodes, np.uint32), np.zeros(nodes, np.int64), first, np.empty(arcs, np.uint32)
        )

    @property
    def size(self) -> int:
        """What the time for a pass, and the memory, grow with."""
        return len(self.heads) + NODE_SIZE * len(self.job)

    def cut_to(self, nodes: int) -> "TimeNetwork":
        return TimeNetwork(
            self.job[:nodes], self.cost[:nodes], self.first[: nodes + 1], self.heads[: self.first[nodes]]
        )


class Approach(NamedTuple):
    """By node, over the paths that lead up to it."""

    cost: IntArray  # the least
    jobs: Indices  # the newly tracked jobs that any of them uses


class Copies(NamedTuple):
    """Each old node has a copy for each set of tracked jobs that a path uses from there on."""

    first: Indices  # by old node, and one more
    used: Indices  # by copy
    to_go: IntArray  # by copy
    arcs_by_set: Indices  # scratch, all 0 between nodes
    copy_by_set: Indices  # scratch
    found: Indices  # scratch: the heads of one old node's copies

    @staticmethod
    def empty(old_nodes: int, new_nodes: int, most_arcs: int) -> "Copies":
        """Return room for the copies, with node 0 as its own. Each has at most `most_arcs`."""
        first, sets = np.zeros(old_nodes + 1, np.uint32), 2**MOST_TRACKED
        first[1] = 1
        used, to_go = np.zeros(new_nodes, np.uint32), np.zeros(new_nodes, np.int64)
        arcs_by_set, copy_by_set = np.zeros((2, sets), np.uint32)
        return Copies(first, used, to_go, arcs_by_set, copy_by_set, np.empty(sets * most_arcs, np.uint32))


@lean_kernel
def cheapest_path(network: TimeNetwork, rewards: IntArray, to_go: IntArray, path: IntArray) -> int:
    """Fill `to_go`, the least cost from each node on, and list the cheapest path's jobs. Return how many."""
    first, heads = network.first, network.heads
    to_go[0] = 0
    for node in range(1, len(network.job)):
        least = FAR
        for arc in range(first[node], first[node + 1]):
            least = min(least, to_go[heads[arc]])
        to_go[node] = least + network.cost[node] - rewards[network.job[node]]
    at, count = np.int64(len(network.job) - 1), 0
    while at:
        path[count] = network.job[at]
        count += network.job[at] < len(rewards) - 1
        taken, onward = np.int64(first[at]), to_go[at] - network.cost[at] + rewards[network.job[at]]
        while to_go[heads[taken]] != onward:
            taken += 1
        at = np.int64(heads[taken])
    return count


@lean_kernel
def approach_all(network: TimeNetwork, rewards: IntArray, bits: Indices, approach: Approach) -> None:
    """Fill `approach`, whose costs start at FAR, but at 0 for the last node."""
    for node in range(len(network.job) - 1, 0, -1):
        if approach.cost[node] < FAR:
            cost = approach.cost[node] + network.cost[node] - rewards[network.job[node]]
            jobs = approach.jobs[node] | bits[network.job[node]]
            for arc in range(network.first[node], network.first[node + 1]):
                head = network.heads[arc]
                approach.cost[head] = min(approach.cost[head], cost)
                approach.jobs[head] |= jobs


@lean_kernel
def sublimate(
    old: TimeNetwork,
    rewards: IntArray,
    bits: Indices,
    approach: Approach,
    cutoff: int,
    nodes: tuple[int, int],
    copies: Copies,
    new: TimeNetwork,
) -> bool:
    """Copy this range of nodes, for the paths within `cutoff` that use each job with a bit exactly once.

    Return False if `new` is too small.
    """
    tracked = 0
    for bit in bits:
        tracked |= bit
    for node in range(*nodes):
        job, start = old.job[node], np.int64(copies.first[node])
        own, bit, stop, count = old.cost[node] - rewards[job], bits[job], start, 0
        room, needed = cutoff - approach.cost[node] - own, tracked & ~np.int64(approach.jobs[node] | bit)
        for arc in range(old.first[node], old.first[node + (approach.cost[node] < FAR)]):
            for head in range(copies.first[old.heads[arc]], copies.first[old.heads[arc] + 1]):
                used = copies.used[head]
                if copies.to_go[head] > room or used & (needed | bit) != needed:
                    continue
                if stop == len(new.job):
                    return False
                if not copies.arcs_by_set[used]:
                    copies.copy_by_set[used], copies.used[stop] = stop, used
                    stop += 1
                copies.arcs_by_set[used] += 1
                copies.found[count] = head
                count += 1
        if new.first[start] + count > len(new.heads):
            return False
        for copy in range(start, stop):
            new.first[copy + 1] = new.first[copy] + copies.arcs_by_set[copies.used[copy]]
            new.job[copy], new.cost[copy], copies.to_go[copy] = job, old.cost[node], FAR
            copies.used[copy] |= bit
        for head in copies.found[:count]:
            used = copies.used[head]
            tail = np.int64(copies.copy_by_set[used])
            copies.arcs_by_set[used] -= 1
            new.heads[new.first[tail] + copies.arcs_by_set[used]] = head
            copies.to_go[tail] = min(copies.to_go[tail], copies.to_go[head] + own)
        copies.first[node + 1] = stop
    return True
