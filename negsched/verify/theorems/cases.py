"""Cases of the manufacturer's problem: the least ΣC under deadlines."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from negsched.errors import InputError
from negsched.heuristic.paper.distributor import Jobs, requests
from negsched.model.numbers import IntArray, plain_multiples
from negsched.verify.theorems.finding import Figures

MAX_JOBS = 10_000
_LONGEST_TIME = 100


class Case(NamedTuple):
    """Times and deadlines in whole multiples of `unit`."""

    times: IntArray
    deadlines: IntArray
    unit: Fraction = Fraction(1)

    @property
    def size(self) -> int:
        return len(self.times)

    def cost(self, order: ArrayLike | None) -> int | None:
        """Return ΣC, or None unless `order` holds every job once and meets every deadline."""
        jobs = np.asarray(() if order is None else order)
        if jobs.shape != (self.size,) or (np.sort(jobs) != np.arange(self.size)).any():
            return None
        ends = self.times[jobs].cumsum()
        return int(ends.sum()) if (ends <= self.deadlines[jobs]).all() else None

    def shown(self) -> Figures:
        return {
            "times": plain_multiples(self.times.tolist(), self.unit),
            "deadlines": plain_multiples(self.deadlines.tolist(), self.unit),
        }


def _protocol(jobs: int, random: np.random.Generator) -> Case:
    """The deadlines that a random order gives with ξ from 1.0 to 1.7, drawn until they can be met."""
    order = np.arange(jobs, dtype=np.int64)
    while True:
        made, shipped = random.integers(1, _LONGEST_TIME + 1, (2, jobs))
        tenths = Jobs(10 * shipped, made, made, random.integers(10, 18) * shipped)
        # Whole times meet a deadline just when they meet it rounded down.
        case = Case(made, requests(tenths, order[np.newaxis])[0][0] // 10)
        if (made.cumsum() <= case.deadlines).all():
            return case


def _slack(jobs: int, random: np.random.Generator) -> Case:
    times = random.integers(1, _LONGEST_TIME + 1, jobs)
    most = int(random.random() * times.sum())
    return Case(times, times.cumsum() + random.integers(0, most + 1, jobs))


def _ties(jobs: int, random: np.random.Generator) -> Case:
    """Few different times, now and then 0 among them, and deadlines on a coarse grid."""
    times = random.integers(random.random() > 0.2, 4, jobs)
    step = random.integers(2, jobs + 3)
    return Case(times, (times.cumsum() // step + random.integers(1, 3, jobs)) * step)


KINDS: dict[str, Callable[[int, np.random.Generator], Case]] = {
    "protocol": _protocol,
    "slack": _slack,
    "ties": _ties,
}


def draw(count: int, sizes: Sequence[int], kinds: str | Iterable[str] | None, seed: int) -> Iterator[Case]:
    """Return feasible cases, taking the sizes and the kinds in turn."""
    names = list(KINDS if kinds is None else [kinds] if isinstance(kinds, str) else kinds)
    if not names or not set(names) <= set(KINDS):
        raise InputError(f"the kinds of case are {', '.join(KINDS)}, not {kinds!r}")
    random = np.random.default_rng(seed)

    def one(number: int) -> Case:
        turn, place = divmod(number, len(sizes))
        case = KINDS[names[turn % len(names)]](sizes[place], random)
        shuffled = random.permutation(case.size)
        return Case(case.times[shuffled], case.deadlines[shuffled])

    return map(one, range(count))


def on_the_edge(cases: Iterable[Case], seed: int) -> Iterator[Case]:
    """Pull all deadlines of each case forward until it is only just feasible, or only just not."""
    random = np.random.default_rng([seed, 1])
    for times, deadlines, _ in cases:
        order = np.argsort(deadlines, kind="stable")
        room = (deadlines[order] - times[order].cumsum()).min()
        yield Case(times, deadlines - room - random.integers(0, 2))
