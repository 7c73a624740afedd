"""From a failing case to one small enough to check by hand."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from negsched.model.numbers import IntArray
from negsched.verify.theorems.cases import Case

_MAX_TRIALS = 20_000
_STARTS = 8


def bulk(case: Case) -> tuple[int, int, int]:
    """Smaller means fewer jobs, then shorter times, then deadlines nearer to zero."""
    return case.size, int(case.times.sum()), sum(map(abs, case.deadlines.tolist()))


def keep_smallest(kept: list[Case], case: Case) -> None:
    """Hold a few failures to shrink from, since one alone can get stuck."""
    if len(kept) < _STARTS or case.size < kept[-1].size:
        kept[:] = sorted([*kept, case], key=bulk)[:_STARTS]


def smallest(failures: Iterable[Case], fails: Callable[[Case], bool]) -> Case:
    """Shrink each failure. Return the smallest, in deadline order unless that hides the fault."""
    case = min((_shrink(Case(each.times, each.deadlines), fails) for each in failures), key=bulk)
    order = np.argsort(case.deadlines, kind="stable")
    tidy = Case(case.times[order], case.deadlines[order])
    return _shrink(tidy, fails) if fails(tidy) else case


def _shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    trials = 0
    while True:
        size = bulk(case)
        for candidate in _simpler(case):
            trials += 1
            if trials > _MAX_TRIALS:
                return case
            if bulk(candidate) < size and fails(candidate):
                case = candidate
                break
        else:
            return case


def _simpler(case: Case) -> Iterator[Case]:
    times, deadlines, _ = case
    by_deadline = np.argsort(deadlines, kind="stable")
    for width in _halvings(case.size // 2):
        for first in range(0, case.size, width):
            dropped = by_deadline[first : first + width]
            rest = np.delete(np.arange(case.size), dropped)
            for pulled in _with_less_work(deadlines, deadlines[dropped[-1]], times[dropped].sum()):
                yield Case(times[rest], pulled[rest])
    for divisor in _halvings(int(times.max())):
        shorter = -(-times // divisor)
        for extra in range(3):
            yield Case(shorter, deadlines // divisor + extra)
    for job in range(case.size):
        only = np.arange(case.size) == job
        for cut in _halvings(int(times[job]) - 1):
            for pulled in _with_less_work(deadlines, deadlines[job], cut):
                yield Case(times - cut * only, pulled)
        for cut in _halvings(abs(int(deadlines[job]))):
            yield Case(times, deadlines - np.sign(deadlines[job]) * cut * only)
    for cut in _halvings(int(times.min()) - 1):
        for jobs_before in range(1, case.size + 1):
            yield Case(times - cut, np.minimum(deadlines - cut * jobs_before, (times - cut).sum()))
            yield Case(times - cut, deadlines - cut * np.maximum(by_deadline.argsort() + 1, jobs_before))


def _with_less_work(deadlines: IntArray, since: int, work: int) -> Iterator[IntArray]:
    """When work goes, all deadlines may move up with it, or the later ones, or none."""
    yield deadlines - work * (deadlines >= since)
    yield deadlines - work
    yield deadlines - work * (deadlines > since)
    yield deadlines


def _halvings(value: int) -> Iterator[int]:
    while value > 0:
        yield value
        value //= 2
