"""The stages of the method: raise the bound, drop what it rules out, track more jobs, and repeat."""

from collections.abc import Generator, Iterator
from typing import TypeVar

import numpy as np

from negsched.exact.sublimation.lattice import Lattice, costs_before, costs_to_go, list_arcs
from negsched.exact.sublimation.machine import MOST_COST, Machine
from negsched.exact.sublimation.network import (
    FAR,
    MOST_TRACKED,
    NODE_SIZE,
    Approach,
    Copies,
    Indices,
    TimeNetwork,
    approach_all,
    cheapest_path,
    sublimate,
)
from negsched.exact.volume import Volume
from negsched.model.numbers import IntArray

Answer = TypeVar("Answer")
Working = Generator[float, None, Answer]
"""Pauses after each short piece of work, with the number of arcs that it went through."""

_NODES_PER_CALL = 100_000
_CORE_ARCS = 10
"""The first core's arcs, for each pair of jobs."""
_FIRST_TRIALS, _LATER_TRIALS = 150, 40
_GROWTH = 2.0


class Stages:
    """One pass to find the best order below a ceiling, which is lowered if the network outgrows its room.

    Every network that is called whole holds the best order, if that costs less than `ceiling`.
    """

    def __init__(self, machine: Machine, scale: int, ceiling: int, most_size: int, rewards: IntArray) -> None:
        self.ceiling = ceiling
        self.first_rewards = rewards
        """The best before any job is tracked, from which another pass can start."""
        self.order: IntArray | None = None
        self._machine, self._scale, self._most_size = machine, scale, most_size
        self._size, self._bound = len(machine.length) - 1, 0
        self._path = np.empty(machine.horizon + 2, np.int64)

    @property
    def bound(self) -> int:
        return min(self._bound, self.ceiling)

    @property
    def _cutoff(self) -> int:
        return (self.ceiling - 1) * self._scale

    def run(self, lattice: Lattice) -> Working[None]:
        """Work until the bound meets the ceiling."""
        network, rewards = yield from self._first_network(lattice, self.first_rewards)
        network, rewards = yield from self._ascend(network, rewards, _FIRST_TRIALS, whole=True)
        self.first_rewards = rewards
        while network is not None:
            network = yield from self._track_more(network, rewards)
            network, rewards = yield from self._ascend(network, rewards, _LATER_TRIALS, whole=True)
        self._bound = self.ceiling

    def _first_network(
        self, lattice: Lattice, rewards: IntArray
    ) -> Working[tuple[TimeNetwork | None, IntArray]]:
        """Improve the rewards on ever larger cores of the lattice, until all that is left of it is stored."""
        machine, arcs = self._machine, _CORE_ARCS * self._size**2
        while True:
            before, to_go = np.full(len(lattice.job), FAR), np.zeros(len(lattice.job), np.int64)
            before[-1] = 0
            pairs = _NODES_PER_CALL * len(lattice.job) / machine.length.sum()
            for nodes in reversed(_ranges(len(before))):
                costs_before(machine, lattice, rewards, nodes, before)
                yield pairs * (nodes[1] - nodes[0]) / _NODES_PER_CALL
            if self._reaches(int(before[0] + rewards.sum())):
                return None, rewards
            for nodes in _ranges(len(before)):
                costs_to_go(machine, lattice, rewards, nodes, to_go)
                yield pairs * (nodes[1] - nodes[0]) / _NODES_PER_CALL
            through = np.where((before < FAR) & (to_go < FAR), before + to_go, FAR)
            kept = through <= self._cutoff - rewards.sum()
            if not kept[0]:
                return None, rewards
            lattice, before, to_go, through = lattice.only(kept), before[kept], to_go[kept], through[kept]
            most = int((4 * arcs * machine.length.sum()) ** 0.5)
            whole = most >= len(through)
            limit = self._cutoff - rewards.sum() if whole else np.partition(through, most)[most]
            kept = through <= limit
            room = limit - before - lattice.cost + rewards[lattice.job]
            core = yield from self._stored(lattice.only(kept), to_go[kept], room[kept])
            if core is None:
                self._lower_ceiling()
            elif whole:
                return core, rewards
            else:
                _, rewards = yield from self._ascend(core, rewards, _FIRST_TRIALS, whole=False)
                arcs *= 2

    def _stored(self, lattice: Lattice, to_go: IntArray, room: IntArray) -> Working[TimeNetwork | None]:
        count = len(lattice.job)
        arcs = min(self._most_size - NODE_SIZE * count, count * (self._size + 1))
        network = TimeNetwork.empty(count, max(arcs, 0))._replace(job=lattice.job, cost=lattice.cost)
        for nodes in _ranges(count):
            if not list_arcs(self._machine, lattice, to_go, room, nodes, network):
                return None
            yield 8 * int(network.first[nodes[1]] - network.first[nodes[0]])
        return network.cut_to(count)

    def _ascend(
        self, network: TimeNetwork | None, rewards: IntArray, trials: int, whole: bool
    ) -> Working[tuple[TimeNetwork | None, IntArray]]:
        """Improve the rewards. A whole network also gives bounds, and shrinks as they rise."""
        volume, gap_when_fixed = Volume(rewards.astype(float)), np.inf
        for trial in range(trials):
            if network is None:
                break
            tried = np.clip(volume.rewards + volume.step(self._cutoff + self._scale), -MOST_COST, MOST_COST)
            value, shortfall = self._evaluate(network, tried.astype(np.int64))
            yield network.size + 50_000
            volume.learn(tried, value, shortfall.astype(float))
            rewards = volume.rewards.astype(np.int64)
            if self._reaches(value) if whole else value > self._cutoff:
                return None, rewards
            gap = self._cutoff - volume.value
            if whole and (gap < 0.75 * gap_when_fixed or trial == trials - 1):
                network, gap_when_fixed = (yield from self._refined(network, rewards, self._bits([]))), gap
        return network, rewards

    def _evaluate(self, network: TimeNetwork, rewards: IntArray) -> tuple[int, IntArray]:
        """Return the network's bound, and the uses of each job that the cheapest path lacks."""
        to_go = np.empty(len(network.job), np.int64)
        path = self._path[: cheapest_path(network, rewards, to_go, self._path)]
        value, shortfall = int(to_go[-1] + rewards.sum()), 1 - np.bincount(path, minlength=self._size + 1)
        shortfall[-1] = 0
        if not shortfall.any() and value <= self._cutoff:
            self.order, self.ceiling = path.copy(), value // self._scale
        return value, shortfall

    def _track_more(self, network: TimeNetwork | None, rewards: IntArray) -> Working[TimeNetwork | None]:
        while network is not None:
            value, shortfall = self._evaluate(network, rewards)
            if self._reaches(value):
                break
            bits = self._bits(list(_worth_tracking(network, shortfall)))
            try:
                return (yield from self._refined(network, rewards, bits))
            except MemoryError:
                self._lower_ceiling()
            network = yield from self._refined(network, rewards, self._bits([]))
        return None

    def _refined(self, network: TimeNetwork, rewards: IntArray, bits: Indices) -> Working[TimeNetwork | None]:
        """Return the paths below the ceiling that use each job with a bit once, or None if there is none."""
        count, growth = len(network.job), 2 ** int(np.count_nonzero(bits))
        approach = Approach(np.full(count, FAR), np.zeros(count, np.uint32))
        approach.cost[-1] = 0
        approach_all(network, rewards, bits, approach)
        yield 2 * network.size
        most_nodes = max(min(growth * count, self._most_size // NODE_SIZE // 2), count) + 1
        most_arcs = max(min(growth * len(network.heads), self._most_size), len(network.heads))
        new, copies = (
            TimeNetwork.empty(most_nodes, most_arcs),
            Copies.empty(count, most_nodes, self._size + 1),
        )
        new.job[0] = self._size
        for nodes in _ranges(count):
            if not sublimate(
                network, rewards, bits, approach, int(self._cutoff - rewards.sum()), nodes, copies, new
            ):
                raise MemoryError
            yield 5 * network.size * (nodes[1] - nodes[0]) / count
        return new.cut_to(copies.first[-1]) if copies.first[-1] > copies.first[-2] else None

    def _bits(self, jobs: list[int]) -> Indices:
        bits = np.zeros(self._size + 1, np.uint32)
        bits[jobs] = 1 << np.arange(len(jobs))
        return bits

    def _reaches(self, value: int) -> bool:
        """Record a whole network's bound, and say whether it meets the ceiling."""
        self._bound = max(self._bound, -(-value // self._scale))
        return self._bound >= self.ceiling

    def _lower_ceiling(self) -> None:
        self.ceiling = (self.bound + self.ceiling) // 2


def _worth_tracking(network: TimeNetwork, shortfall: IntArray) -> Iterator[int]:
    """Choose among the jobs that the cheapest path misuses. Each about doubles the nodes in its span."""
    sample, nodes = (
        network.job[:: len(network.job) // 4_000 + 1],
        np.bincount(network.job, minlength=len(shortfall)),
    )
    copies, chosen = np.ones(len(sample)), 0
    for job in sorted(np.flatnonzero(shortfall).tolist(), key=lambda job: (shortfall[job] < 0, nodes[job])):
        more, places = copies.copy(), np.flatnonzero(sample == job)
        more[places.min(initial=len(sample)) : places.max(initial=0)] *= 2
        if not chosen or (more.mean() <= _GROWTH and chosen < MOST_TRACKED):
            copies, chosen = more, chosen + 1
            yield job


def _ranges(nodes: int) -> list[tuple[int, int]]:
    """Split all nodes but node 0 among short calls."""
    return [(first, min(first + _NODES_PER_CALL, nodes)) for first in range(1, nodes, _NODES_PER_CALL)]
