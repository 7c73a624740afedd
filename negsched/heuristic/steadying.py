"""Among timetables of one cost, one that leaves jobs where the standing plan had them.

List scheduling starts every job as early as it can, on the machine that is free first. That moves jobs which
gain nothing by it. A beam search through each firm's order puts them back, idle time and machine included.
"""

from collections.abc import Iterator
from operator import le
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from negsched.model.numbers import NEVER, IntArray
from negsched.model.problem import Timetable
from negsched.model.remainder import OpenWork
from negsched.model.timing import earliest_slot

_LABELS = 4_000
_WIDEST = 32
_SPARE_MACHINES = 3
_TURN, _JOB = 2**20, 2**40
"""What it is worth that a job stays at one firm, and that it stays at both. Its machine alone is worth 1."""


class _Work(NamedTuple):
    """A job at one firm: its slot as scheduled, and the last end that costs the same."""

    start: int
    end: int
    machine: int
    length: int
    latest: int
    old_start: int
    old_end: int  # were it to start then
    old_machine: int  # -1 if it had none
    worth: int  # of taking the old slot; 0 if it cannot


class _Label(NamedTuple):
    worth: int
    free: tuple[int, ...]
    path: Any  # the last job's start, end and machine, and the path before it


def steady(work: OpenWork, timetable: Timetable) -> Timetable:
    """Return times at which every job costs each firm the same, and as many as can be found do not move."""
    problem, times = work.whole, np.array(timetable[1:]).reshape(2, 3, -1)
    free_to_wait = problem.manufacturer_rate * problem.holding_cost == 0
    end, cost = times[1, 1], problem.tardiness_costs(times[1, 1])
    flat = problem.tardiness_costs(np.maximum(end, problem.due) + 1) == cost
    latest = np.where(flat, NEVER, np.maximum(end, problem.due))
    may_stay = work.kept[0] | free_to_wait | (times[0, 0] == work.slots[0, 0])
    _steady_side(work, timetable, times, 1, times[0, 1] + problem.transport_lag, latest, may_stay)
    latest = np.where(free_to_wait, times[1, 0] - problem.transport_lag, times[0, 1])
    _steady_side(work, timetable, times, 0, problem.release_time, latest, ~_moves(work, times)[1])
    return Timetable(timetable.plan, *times[0], *times[1])


def disturbance(work: OpenWork, timetable: Timetable) -> tuple[int, int, int]:
    """Return how many jobs move, at how many firms in all, and by how much."""
    times = np.array(timetable[1:]).reshape(2, 3, -1)
    moves = _moves(work, times)
    return int(moves.any(0).sum()), int(moves.sum()), int(abs(times[:, 0] - work.slots[:, 0])[moves].sum())


def _moves(work: OpenWork, times: IntArray) -> NDArray[np.bool_]:
    return work.planned & (times[:, ::2] != work.slots[:, ::2]).any(1)


def _steady_side(
    work: OpenWork,
    timetable: Timetable,
    times: IntArray,
    side: int,
    arrival: IntArray,
    latest: IntArray,
    stays_elsewhere: NDArray[np.bool_],
) -> None:
    problem, order = work.whole, timetable.plan[side]
    order, stages = order[~work.kept[side, order]], problem.stage * side
    length = problem.distributor_time if side else problem.manufacturer_time
    old_start, _, old_machine = work.slots[side]
    known = work.planned[side] & (old_machine < np.array(list(map(len, work.ready)))[stages])
    fits = known & ~work.kept[side] & (old_start >= arrival) & (old_start + length <= latest)
    old_end = times[side, 1].copy()
    for job in np.flatnonzero(fits & (old_start != times[side, 0])).tolist():
        start, old_end[job] = _slot(work, int(stages[job]), int(old_start[job]), int(length[job]))
        fits[job] = start == old_start[job]
    costs = problem.tardiness_costs if side else problem.making_costs
    fits &= (old_end <= latest) & (costs(old_end) == costs(times[side, 1]))
    worth = fits * (_TURN + _JOB * stays_elsewhere)
    table = np.array(
        [*times[side], length, latest, old_start, old_end, np.where(known, old_machine, -1), worth]
    )
    width = min(max(_LABELS // max(len(order), 1), 1), _WIDEST)
    for stage in np.unique(stages[order]).tolist():
        jobs = order[stages[order] == stage]
        path = _search(work, stage, list(map(_Work._make, table[:, jobs].T.tolist())), width)
        slots = []
        while path:
            *slot, path = path
            slots.append(slot)
        times[side][:, jobs] = np.array(slots[::-1]).T


def _search(work: OpenWork, stage: int, jobs: list[_Work], width: int) -> Any:
    """One label is always safe: its machines are free no later than list scheduling needs them."""
    scheduled, labels = list(work.ready[stage]), [_Label(0, tuple(work.ready[stage]), None)]
    next_starts = np.minimum.accumulate([NEVER, *(job.start for job in jobs[:0:-1])])[::-1].tolist()
    for job, soonest in zip(jobs, next_starts, strict=True):
        scheduled[job.machine] = job.end
        grown = [each for label in labels for each in _extended(work, stage, label, job)]
        if len(grown) == 1:
            labels = grown
            continue
        grown.sort(key=lambda label: (-label.worth, sum(label.free)))
        needed = [max(time, soonest) for time in sorted(scheduled)]
        safe = next(label for label in grown if all(map(le, sorted(label.free), needed)))
        labels = []
        for label in grown:
            free = [max(time, min(soonest, job.start)) for time in label.free]
            if len(labels) < width and not any(all(map(le, better.free, free)) for better in labels):
                labels.append(label)
        if not any(label is safe for label in labels):
            labels.append(safe)
    return labels[0].path


def _extended(work: OpenWork, stage: int, label: _Label, job: _Work) -> Iterator[_Label]:
    free = label.free

    def taking(start: int, end: int, machine: int, worth: int) -> _Label:
        after = (*free[:machine], end, *free[machine + 1 :])
        worth += label.worth + (machine == job.old_machine)
        return _Label(worth, after, (start, end, machine, label.path))

    if job.worth and free[job.old_machine] <= job.old_start:
        yield taking(job.old_start, job.old_end, job.old_machine, job.worth)
    first, *others = sorted(range(len(free)), key=free.__getitem__)
    spare = [machine for machine in others if free[machine] <= job.start][-_SPARE_MACHINES:]
    for machine in dict.fromkeys([first, *spare, *[job.old_machine] * (job.old_machine >= 0)]):
        if free[machine] <= job.start:
            yield taking(job.start, job.end, machine, 0)
        elif free[machine] + job.length <= job.latest:
            start, end = _slot(work, stage, free[machine], job.length)
            if end <= job.latest:
                yield taking(start, end, machine, 0)


def _slot(work: OpenWork, stage: int, ready: int, length: int) -> tuple[int, int]:
    """The hours are listed far enough for all the work, even after the standing plan's last start."""
    shop = None if work.whole.stages[stage].always_open else work.whole.shop
    start, end = earliest_slot(shop, stage, ready, length)
    return int(start), int(end)
