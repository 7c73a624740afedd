"""The first network, whose arcs are too many to store: any job may follow another, unless dominated."""

from typing import NamedTuple

import numpy as np

from negsched.exact.sublimation.machine import Machine
from negsched.exact.sublimation.network import FAR, Indices, TimeNetwork
from negsched.model.numbers import IntArray
from negsched.runtime.kernel import inlined, lean_kernel


class Lattice(NamedTuple):
    """Nodes by falling start. The first and the last are idle ticks, before time 0 and after every plan."""

    job: Indices
    start: IntArray
    cost: IntArray
    later: Indices  # by time + 1: how many nodes start then or later

    @staticmethod
    def of(job: Indices, start: IntArray, cost: IntArray) -> "Lattice":
        counts = np.bincount(start + 1, minlength=start[0] + 3)
        return Lattice(job, start, cost, np.cumsum(counts[::-1])[::-1].astype(np.uint32))

    def only(self, kept: np.ndarray) -> "Lattice":
        return Lattice.of(self.job[kept], self.start[kept], self.cost[kept])


def priced_lattice(
    machine: Machine, price: IntArray, cutoff: int, most_nodes: int
) -> tuple[Lattice, IntArray] | None:
    """Return the nodes that a path within `cutoff` can use by the Lagrangian bound, and the first rewards.

    A job's reward is its cheapest purchase at `price`, which is by tick and not negative. Return None if the
    nodes are too many.
    """
    horizon, size, paid = machine.horizon, len(machine.length) - 1, np.append(0, np.cumsum(price))

    def purchases(job: int) -> IntArray:
        """By start, from the job's release."""
        first, length = machine.release[job], machine.length[job]
        return machine.cost[job, first + length :] + paid[first + length :] - paid[first:-length]

    rewards = np.array([*(purchases(job).min() for job in range(size)), 0])
    gap, starts = cutoff - (rewards.sum() - paid[-1]), []
    for job in range(size + 1):
        starts.append(np.flatnonzero(purchases(job) - rewards[job] <= gap) + machine.release[job])
        if (most_nodes := most_nodes - len(starts[-1])) < 0:
            return None
    if machine.regular:
        by_release = np.argsort(-machine.release[:-1])
        first_end = (machine.release[by_release] + np.cumsum(machine.length[by_release])).max()
        starts[-1] = starts[-1][(starts[-1] < machine.release.max()) | (starts[-1] >= first_end)]
    starts[-1] = np.append(starts[-1], [-1, horizon])
    jobs, start = np.repeat(np.arange(size + 1, dtype=np.uint32), [*map(len, starts)]), np.concatenate(starts)
    cost = machine.cost[jobs, np.minimum(start + machine.length[jobs], horizon)]
    order = np.argsort(-start, kind="stable")
    return Lattice.of(jobs[order], start[order], cost[order]), rewards


@inlined
def _may_follow(machine: Machine, job: int, start: int, follower: int) -> bool:
    """Apply two dominance rules: under regular costs a wait ends only at a release, and SWAP.

    Where the follower was released in time, the exchange ends no later. It must cost more, or lose the tie.
    """
    idle, end = len(machine.length) - 1, start + machine.length[job]
    if job == idle or follower == idle:
        return follower == idle or machine.release[follower] == end or not machine.regular
    if machine.release[follower] > start:
        return True
    cost, length = machine.cost, machine.length[follower]
    loss = cost[job, end + length] - cost[job, end]
    gain = cost[follower, end + length] - cost[follower, start + length]
    return loss + (machine.rank[follower] > machine.rank[job]) > gain


@lean_kernel
def costs_before(
    machine: Machine, lattice: Lattice, rewards: IntArray, nodes: tuple[int, int], before: IntArray
) -> None:
    """Pass the least cost before each of these nodes on to its followers, from the highest node down."""
    for node in range(nodes[1] - 1, nodes[0] - 1, -1):
        if before[node] < FAR:
            job, start = lattice.job[node], lattice.start[node]
            cost, end = before[node] + lattice.cost[node] - rewards[job], start + machine.length[job]
            for head in range(lattice.later[end + 2], lattice.later[end + 1]):
                if cost < before[head] and _may_follow(machine, job, start, lattice.job[head]):
                    before[head] = cost


@lean_kernel
def costs_to_go(
    machine: Machine, lattice: Lattice, rewards: IntArray, nodes: tuple[int, int], to_go: IntArray
) -> None:
    """Find the least cost from each of these nodes on."""
    for node in range(*nodes):
        job, start, least = lattice.job[node], lattice.start[node], FAR
        end = start + machine.length[job]
        for head in range(lattice.later[end + 2], lattice.later[end + 1]):
            if to_go[head] < least and _may_follow(machine, job, start, lattice.job[head]):
                least = to_go[head]
        to_go[node] = least + lattice.cost[node] - rewards[job] if least < FAR else FAR


@lean_kernel
def list_arcs(
    machine: Machine,
    lattice: Lattice,
    to_go: IntArray,
    room: IntArray,
    nodes: tuple[int, int],
    network: TimeNetwork,
) -> bool:
    """Store the arcs to heads whose cost to go is within each node's `room`. Return whether they fit."""
    for node in range(*nodes):
        job, start, count = lattice.job[node], lattice.start[node], np.int64(network.first[node])
        end = start + machine.length[job]
        if count + len(machine.length) > len(network.heads):
            return False
        for head in range(lattice.later[end + 2], lattice.later[end + 1]):
            network.heads[count] = head
            count += to_go[head] <= room[node] and _may_follow(machine, job, start, lattice.job[head])
        network.first[node + 1] = count
    return True
