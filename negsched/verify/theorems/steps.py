"""Theorem 5: DDS's count of steps grows at most quadratically."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from negsched.heuristic.paper.dds import trace
from negsched.model.numbers import IntArray
from negsched.verify.theorems.arguments import DEFAULT_CASES, Progress, sizes_of_cases
from negsched.verify.theorems.cases import MAX_JOBS, Case, draw
from negsched.verify.theorems.finding import Figures, TheoremFinding, size_row
from negsched.verify.theorems.own_cases import OwnCases, own_cases
from negsched.verify.theorems.shrinking import keep_smallest, smallest

_SIZES = (10, 20, 40, 80, 160, 320, 640, 1280)


def _dds_steps(times: IntArray, deadlines: IntArray) -> int:
    return trace(times, deadlines).steps


def check_theorem5(
    cases: int = DEFAULT_CASES,
    jobs: int | Iterable[int] | None = None,
    seed: int = 0,
    *,
    kinds: str | Iterable[str] | None = None,
    own: OwnCases | None = None,
    algorithm: Callable[[IntArray, IntArray], int] = _dds_steps,
    progress: Progress | None = None,
) -> TheoremFinding:
    """Count DDS's steps after its sort. A case of n jobs fails if it takes more than n² of them.

    The first case of each size is DDS's worst. `algorithm` returns a count of steps for times and
    deadlines; see `check_theorem4` for the other arguments.
    """
    sizes = sizes_of_cases(cases, jobs, seed, _SIZES, MAX_JOBS)
    drawn = chain(_worst_cases(sizes[:cases]), draw(cases - len(sizes), sizes, kinds, seed))
    given = [] if own is None else own_cases(own)
    count = len(given) or cases

    def steps(case: Case) -> int:
        return int(algorithm(case.times.copy(), case.deadlines.copy()))

    def shown(case: Case) -> Figures:
        return case.shown() | {"steps": steps(case), "limit": case.size**2}

    seen, failures, most = Counter[int](), Counter[int](), Counter[int]()
    failed: list[Case] = []
    for done, case in enumerate(given or drawn, 1):
        taken = steps(case)
        seen[case.size] += 1
        most[case.size] = max(most[case.size], taken)
        if taken > case.size**2:
            failures[case.size] += 1
            keep_smallest(failed, case)
        if progress is not None:
            progress(done, count)
    return TheoremFinding(
        5,
        "DDS takes O(n²) steps",
        count,
        failures.total(),
        seed,
        [size_row(n, seen[n], failures[n]) | {"most_steps": most[n], "limit": n**2} for n in sorted(seen)],
        shown(smallest(failed, lambda case: steps(case) > case.size**2)) if failed else None,
        own_cases=list(map(shown, given)),
        growth=None if given else _growth(most),
    )


def _worst_cases(sizes: Sequence[int]) -> Iterator[Case]:
    """The longest job comes first and no deadline binds, so every job moves all the way forward."""
    for size in sizes:
        times = np.arange(size, 0, -1, dtype=np.int64)
        yield Case(times, times.sum() + np.arange(size))


def _growth(most: Counter[int]) -> float | None:
    """Return the slope, on logarithmic axes, between the two largest sizes."""
    points = [(size, most[size]) for size in sorted(most) if most[size]]
    if len(points) < 2:
        return None
    (small, few), (large, many) = points[-2:]
    return math.log(many / few) / math.log(large / small)
