"""Rows that bring part of a time-indexed model's bound to the ordering model, whatever the unit of time.

The ordering model's relaxation gives each job one average end time, so it sees little lateness. Here
`past(job, p)` stands for max(0, end - p) at a few points p, and the relaxation must spread each job's end
over time widely enough that neither firm does more work before a checkpoint than there is time for.
"""

from typing import Any

import pyomo.environ as pyomo

from negsched.exact.ordering import JobRanges

_CHECKPOINTS = 10


def add_load_rows(model: Any, jobs: JobRanges, tick: float, start: list[Any], tardiness: list[Any]) -> None:
    make, ship = jobs.make, jobs.ship
    span = max(sum(make), sum(ship))
    checkpoints = sorted({span * step // (_CHECKPOINTS + 1) for step in range(1, _CHECKPOINTS + 1)})
    model.past = pyomo.VarList(within=pyomo.NonNegativeReals)
    curves = []
    for job in range(jobs.size):
        points = {time + lag for time in checkpoints for lag in (0, ship[job], ship[job] + make[job])}
        curves.append(_curve(model, jobs, job, tick, points, start[job], tardiness[job]))
    for time in checkpoints:
        # The distributor's work after the checkpoint.
        shipped_later = sum(past[time] - past[time + ship[job]] for job, past in enumerate(curves))
        if (least := sum(ship) - max(time - min(make), 0)) > 0:
            _require(model, shipped_later, tick * least)
        # The manufacturer's, if every job were made at the last moment; in truth there is no more.
        made_later = sum(
            past[time + ship[job]] - past[time + ship[job] + make[job]] for job, past in enumerate(curves)
        )
        if (least := sum(make) - time) > 0:
            _require(model, made_later, tick * least)


def _require(model: Any, work: Any, least: float) -> None:
    if not isinstance(work, int | float):
        model.rows.add(work >= least)


def _curve(
    model: Any, jobs: JobRanges, job: int, tick: float, points: set[int], start: Any, tardiness: Any
) -> dict[int, Any]:
    """Return `past` at each point. It is convex in the point, and falls by at most 1 per unit of time."""
    first, last, due = jobs.earliest[job] + jobs.ship[job], jobs.horizon, jobs.due[job]
    past: dict[int, Any] = {}
    for point in sorted(points | {first, due, last}):
        if point >= last:
            past[point] = 0
        elif point <= first:
            past[point] = start + tick * (jobs.ship[job] - point)
        else:
            past[point] = tardiness if point == due else model.past.add()
    inside = [point for point in past if first <= point <= last]
    if len(inside) > 2:
        model.rows.add(past[first] - past[inside[1]] <= tick * (inside[1] - first))
    for left, middle, right in zip(inside, inside[1:], inside[2:], strict=False):
        share = (middle - left) / (right - left)
        model.rows.add(past[middle] <= (1 - share) * past[left] + share * past[right])
    return past
